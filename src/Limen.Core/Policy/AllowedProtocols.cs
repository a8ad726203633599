using Limen.Core.Attempts;
using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>The ways of logging in that a policy set permits.</summary>
public sealed record AllowedProtocols : Entity
{
    /// <summary>MAB.</summary>
    public bool ProcessHostLookup { get; init; }

    public bool AllowPap { get; init; }

    public bool AllowChap { get; init; }

    public bool AllowMsChapV2 { get; init; }

    /// <summary>The failure reason for using this protocol, or null if it is permitted.</summary>
    internal Step? Objection(Protocol protocol) => protocol switch
    {
        Protocol.Lookup => ProcessHostLookup ? null : Step.MabNotAllowed,
        Protocol.Pap => AllowPap ? null : Step.PapNotAllowed,
        Protocol.Chap => AllowChap ? null : Step.ChapNotAllowed,
        Protocol.MsChapV2 => AllowMsChapV2 ? null : Step.MsChapV2NotAllowed,
        _ => Step.NoEapMethodAllowed,
    };

    internal override void Validate(Validator check) => check.Name(Name);
}
