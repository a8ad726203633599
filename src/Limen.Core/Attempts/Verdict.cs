using Limen.Core.Collections;
using Limen.Core.Posture;

namespace Limen.Core.Attempts;

/// <summary>How an attempt ended. The numbers are the Monitoring API's message_code.</summary>
public enum Outcome
{
    Accepted = 5200,
    CoaDone = 5205,
    DaclSent = 5232,
    Rejected = 5400,
    Dropped = 5405,
    AccountingDropped = 5413,
    CoaFailed = 5417,
}

/// <summary>What was decided and how. It names no one, so that attempts which went the same way share one instance.</summary>
public sealed record Verdict
{
    public required Outcome Outcome { get; init; }

    /// <summary>Why it failed. This is also among the steps.</summary>
    public Step? Failure { get; init; }

    public ValueList<Step> Steps { get; init; }

    /// <summary><c>mab</c>, <c>dot1x</c>, or for a plain login its protocol.</summary>
    public string? Method { get; init; }

    /// <summary><c>Lookup</c>, <c>PAP_ASCII</c>, <c>PEAP (EAP-MSCHAPv2)</c> and so on.</summary>
    public string? Protocol { get; init; }

    /// <summary>The revision of the policy that decided.</summary>
    public long PolicyRevision { get; init; }

    public string? PolicySet { get; init; }

    public string? AllowedProtocols { get; init; }

    public string? AuthenticationRule { get; init; }

    public string? IdentityStore { get; init; }

    /// <summary>An endpoint's group by its name, a user's as <c>User Identity Groups:Staff</c>.</summary>
    public ValueList<string> IdentityGroups { get; init; }

    public string? AuthorizationRule { get; init; }

    public ValueList<string> AuthorizationProfiles { get; init; }

    public string? Vlan { get; init; }

    /// <summary>The downloadable ACL's full name, with its version.</summary>
    public string? Dacl { get; init; }

    public string? SecurityGroup { get; init; }

    /// <summary>The endpoint's profile; null if it has not been profiled.</summary>
    public string? EndpointProfile { get; init; }

    public PostureStatus Posture { get; init; }

    /// <summary>The rules in the monitor state that matched, and so would have decided.</summary>
    public ValueList<string> MonitoredRules { get; init; }

    public string? TlsVersion { get; init; }

    public string? TlsCipher { get; init; }

    /// <summary>Whether the endpoint gets the same from both, by whichever rules.</summary>
    public bool GivesTheSameAs(Verdict? other) => other is not null && Passed == other.Passed
        && (!Passed || (AuthorizationProfiles == other.AuthorizationProfiles && SecurityGroup == other.SecurityGroup));

    public bool Passed => Outcome is Outcome.Accepted or Outcome.CoaDone or Outcome.DaclSent;
}
