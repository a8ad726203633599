using Limen.Core.Collections;
using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>What an authentication rule does when the identity is unknown or its credentials are bad.</summary>
public enum FailureChoice
{
    Reject,
    Drop,

    /// <summary>Go on to the authorization rules, as someone who is not authenticated.</summary>
    Continue,
}

/// <summary>A rule in an ordered list. The default rule comes last and has no condition.</summary>
public abstract record Rule
{
    public const string DefaultName = "Default";

    public Guid Id { get; init; }

    public string Name { get; init; } = "";

    public Condition? Condition { get; init; }
}

/// <summary>Chooses where an identity is looked up.</summary>
public sealed record AuthenticationRule : Rule
{
    /// <summary>One of <see cref="IdentitySources"/>.</summary>
    public Guid SourceId { get; init; }

    public FailureChoice IfAuthFail { get; init; }

    public FailureChoice IfUserNotFound { get; init; }
}

/// <summary>Chooses what a login gets.</summary>
public sealed record AuthorizationRule : Rule
{
    public ValueList<Guid> ProfileIds { get; init; }
}

/// <summary>The rules for one class of request. The first set whose condition holds decides; the default set comes last.</summary>
public sealed record PolicySet : Entity
{
    public int Rank { get; init; }

    public Condition? Condition { get; init; }

    public Guid AllowedProtocolsId { get; init; }

    public ValueList<AuthenticationRule> Authentication { get; init; }

    public ValueList<AuthorizationRule> Authorization { get; init; }

    internal override IEnumerable<Guid> References =>
    [
        AllowedProtocolsId,
        .. Authorization.SelectMany(rule => rule.ProfileIds),
        .. Authentication.Concat<Rule>(Authorization).Select(rule => rule.Condition).Append(Condition)
            .SelectMany(condition => condition?.References ?? []),
    ];

    internal override void Validate(Validator check)
    {
        check.Name(Name);
        check.Exists<AllowedProtocols>("allowedProtocols", AllowedProtocolsId);
        check.That(Authentication is [.., { Condition: null }], "authentication", "the last rule must be the default");
        check.That(Authorization is [.., { Condition: null }], "authorization", "the last rule must be the default");
    }
}
