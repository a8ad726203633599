using System.Collections.Frozen;
using Limen.Core.Attempts;

namespace Limen.Web.Monitoring.Answers;

/// <summary>
/// The name=value pairs that have no element. A value cannot hold the separator, so a packet cannot forge a pair.
/// </summary>
internal static class OtherAttributes
{
    /// <summary>Attributes that are secret, that have an element, or that are listed here under ISE's name for them.</summary>
    private static readonly FrozenSet<string> NotCopied = FrozenSet.Create(
        "User-Name", "User-Password", "CHAP-Password", "CHAP-Challenge", "MS-CHAP-Challenge", "MS-CHAP2-Response", "EAP-Message",
        "Message-Authenticator", "NAS-IP-Address", "NAS-IPv6-Address", "NAS-Port", "NAS-Port-Id", "NAS-Identifier",
        "Calling-Station-Id", "Called-Station-Id", "Framed-IP-Address", "Service-Type");

    public static string Modern(Report report) =>
        string.Concat(Pairs(report).Select(pair =>
            $":!:{pair.Name}={pair.Value!.Replace(":!", ":_", StringComparison.Ordinal)}"));

    // ISE writes a comma in a value as "\,". A space keeps a final backslash from hiding the separator.
    public static string Legacy(Report report) => string.Join(',', Pairs(report).Select(pair =>
        $"{pair.Name}={pair.Value!.Replace(",", "\\,", StringComparison.Ordinal)}{(pair.Value.EndsWith('\\') ? " " : "")}"));

    private static IEnumerable<(string Name, string? Value)> Pairs(Report report)
    {
        var (connection, login, verdict) = (report.Connection, report.Login, report.Verdict);
        (string Name, string? Value)[] pairs =
        [
            ("Protocol", "Radius"),
            ("NAS-Port", $"{connection.NasPort}"),
            ("NAS-Identifier", report.Nas.Identifier),
            ("Called-Station-ID", connection.CalledStationId),
            ("AcsSessionID", report.AcsSessionId),
            ("AuthenticationStatus", Status(verdict)),
            ("FailureDetail", login?.Detail),
            ("NadMessage", report.SwitchReport?.Text),
            ("ISEPolicySetName", verdict?.PolicySet),
            ("IdentityPolicyMatchedRule", verdict?.AuthenticationRule),
            ("AuthorizationPolicyMatchedRule", verdict?.AuthorizationRule),
            ("CPMSessionID", connection.AuditSessionId),
            ("EndPointMACAddress", connection.Mac?.ToString('-')),
            ("TotalAuthenLatency", $"{login?.ResponseMilliseconds}"),
            ("StepLatency", login is null ? null : StepLatency(login)),
            ("RADIUS Username", connection.RadiusUserName),
            ("Device IP Address", report.Nas.Source.ToString()),
            .. report.Request.Where(pair => !NotCopied.Contains(pair.Name)).Select(pair => (pair.Name, (string?)pair.Value)),
        ];
        return pairs.Where(pair => !string.IsNullOrEmpty(pair.Value));
    }

    private static string? Status(Verdict? verdict) => verdict switch
    {
        { Outcome: Outcome.Accepted } or { Failure: Step.DeniedByAuthorization } => "AuthenticationPassed",
        { Failure: Step.UnknownIdentity } => "UnknownUser",
        { Outcome: Outcome.Rejected } => "AuthenticationFailed",
        _ => null,
    };

    private static string StepLatency(Attempt login) => string.Join(';', login.Verdict.Steps.Skip(1)
        .Select((_, index) => $"{index + 1}={login.StepMilliseconds.ElementAtOrDefault(index)}"));
}
