using Limen.Core.Attempts;
using Limen.Core.Collections;
using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>The ways of logging in that a policy set permits.</summary>
public sealed record AllowedProtocols : Entity
{
    public static readonly Guid DefaultId = StableId.Of("allowed-protocols/Default Network Access");

    /// <summary>In the order of the enumeration. <see cref="Protocol.Lookup"/> permits MAB in all its forms.</summary>
    public ValueList<Protocol> Allowed { get; init; }

    /// <summary>The EAP method to offer first: a protocol stands for its outer method. Without one it is PEAP.</summary>
    public Protocol? Preferred { get; init; }

    /// <summary>Whether PEAP refuses a client that does not prove that the tunnel and the inner login end at one peer.</summary>
    public bool RequireCryptobinding { get; init; }

    public bool RequireMessageAuthenticator { get; init; }

    /// <summary>The failure reason for using this protocol, or null if it is permitted.</summary>
    public Step? Objection(Protocol protocol) => Allowed.Span.Contains(protocol) ? null : protocol switch
    {
        Protocol.Lookup => Step.MabNotAllowed,
        Protocol.Pap => Step.PapNotAllowed,
        Protocol.Chap => Step.ChapNotAllowed,
        Protocol.MsChapV2 => Step.MsChapV2NotAllowed,
        Protocol.EapMd5 => Step.EapMd5NotAllowed,
        Protocol.EapTls => Step.EapTlsNotAllowed,
        _ when Allowed.Any(other => other.Tunnel() == protocol.Tunnel()) => Step.InnerMethodNotAllowed,
        Protocol.PeapMsChapV2 or Protocol.PeapGtc => Step.PeapNotAllowed,
        _ => Step.TtlsNotAllowed,
    };

    internal override Entity Stamp(Entity? before, ConfigEdit edit) => this with { Allowed = [.. Allowed.Distinct().Order()] };

    internal override void Validate(Validator check)
    {
        check.Name(Name);
        check.That(Preferred is null || Preferred.Value.IsEap(), "preferred", "it must be an EAP method");
    }
}
