using Limen.Core.Syslog;

namespace Limen.Core.Attempts;

/// <summary>An attempt in plain words, the same in the console and in a terminal.</summary>
public static class AttemptWords
{
    public static bool IsLogin(this Attempt attempt) =>
        attempt.Verdict.Outcome is Outcome.Accepted or Outcome.Rejected or Outcome.Dropped;

    /// <summary>The user, unless the name is only the endpoint's MAC.</summary>
    public static string? Person(this Connection connection, string? userName) =>
        (userName ?? connection.RadiusUserName) is { } name
        && (connection.Mac is null || Identities.MacAddress.ParseOrNull(name) != connection.Mac) ? name : null;

    public static string DeviceLabel(this Connection connection) => connection.Nas.DeviceName ?? $"{connection.Nas.Source}";

    public static string? PortLabel(this Connection connection) =>
        connection.NasPortId ?? (connection.NasPort is { } number ? $"port {number}" : null);

    /// <summary>The device and its port: <c>switch1 Gi1/0/7</c>.</summary>
    public static string Place(this Connection connection) => $"{connection.DeviceLabel()} {connection.PortLabel()}".TrimEnd();

    public static string Label(this Outcome outcome) => outcome switch
    {
        Outcome.CoaDone => "CoA done",
        Outcome.CoaFailed => "CoA failed",
        Outcome.DaclSent => "ACL sent",
        Outcome.AccountingDropped => "Dropped",
        _ => outcome.ToString(),
    };

    /// <summary>The id of its failure reason; null if it passed.</summary>
    public static int? ReasonId(this Verdict verdict) => verdict.Passed ? null : (int?)verdict.Failure ?? (int)verdict.Outcome;

    /// <summary>What an accepted login was given: <c>PermitAccess, VLAN 10</c>.</summary>
    public static string Given(this Verdict verdict) => string.Join(", ", verdict.AuthorizationProfiles
        .Concat(verdict.Vlan is { } vlan ? [$"VLAN {vlan}"] : [])
        .Concat(verdict.SecurityGroup is { } tag ? [$"tag {tag}"] : []));

    /// <summary>A few words: why it failed, or what was given or done.</summary>
    public static string Gist(this Verdict verdict) => verdict switch
    {
        { Passed: false } => StepWords.Of((Step)verdict.ReasonId()!.Value, verdict),
        { Outcome: Outcome.CoaDone } => $"Asked to {Request(verdict)}",
        { Outcome: Outcome.DaclSent } => verdict.Dacl ?? "Downloadable ACL",
        _ => verdict.Given(),
    };

    /// <summary>The verdict in one sentence.</summary>
    public static string Sentence(this Attempt attempt)
    {
        var (connection, verdict) = (attempt.Connection, attempt.Verdict);
        var who = connection.Person(attempt.UserName) ?? connection.Station ?? "An unnamed endpoint";
        var (place, device, gist) = (connection.Place(), connection.DeviceLabel(), verdict.Gist());
        var why = InSentence(gist);
        return verdict.Outcome switch
        {
            Outcome.Accepted => $"{who} was let in on {place} by the rule {verdict.AuthorizationRule}, and got {gist}.",
            Outcome.Rejected when verdict.Failure == Step.DeniedByAuthorization =>
                $"{who} was refused on {place} by the rule {verdict.AuthorizationRule}.",
            Outcome.Rejected when verdict is { Failure: Step.UnknownIdentity, Method: "mab" } =>
                $"{who} was refused on {place}: the endpoint is not enrolled.",
            Outcome.Rejected => $"{who} was refused on {place}: {why}.",
            Outcome.Dropped => $"A request from {device} got no answer: {why}.",
            Outcome.AccountingDropped => $"An accounting packet from {device} was dropped: {why}.",
            Outcome.CoaDone => $"{device} agreed to {Request(verdict)} {who}.",
            Outcome.CoaFailed => $"The request to {Request(verdict)} {who} on {place} failed: {why}.",
            _ => $"{device} downloaded the ACL {verdict.Dacl ?? attempt.UserName}.",
        };
    }

    /// <summary>A device's own report in one sentence.</summary>
    public static string Sentence(this SwitchReport report) =>
        $"{(report.LoginId is null ? "" : "We accepted the login, but ")}{report.Connection.Place()} reported: "
        + $"{InSentence(FailureReasons.Find(report.Reason)?.Text ?? $"reason {report.Reason}")}.";

    // A name such as PEAP keeps its capitals.
    private static string InSentence(string text) =>
        text is [var first, (>= 'a' and <= 'z') or ' ', ..] ? $"{char.ToLowerInvariant(first)}{text[1..]}" : text;

    private static string Request(Verdict coa) =>
        coa.Steps.Contains(Step.DisconnectAsked) ? "disconnect"
        : coa.Steps.Contains(Step.PortBounceAsked) ? "bounce"
        : coa.Steps.Contains(Step.PortShutdownAsked) ? "shut out"
        : "reauthenticate";
}
