using System.Globalization;
using Limen.Core;
using Limen.Core.Attempts;
using Limen.Core.Devices;
using Limen.Core.Identities;
using Limen.Core.Journal;
using Limen.Web.Console.Shell;

namespace Limen.Web.Console.Log;

/// <summary>Reads the log's filter from the URL. What it cannot read goes to the visit's mistakes.</summary>
internal static class LogQuery
{
    private static readonly string[] Names = ["q", "result", "mac", "user", "device", "reason", "rule", "since", "until"];

    /// <summary>The parameters that narrow the log, with their values.</summary>
    public static IEnumerable<(string Name, string Value)> Given(Visit visit) =>
        Names.Where(name => visit.Query(name) is not null).Select(name => (name, visit.Query(name)!));

    public static (AttemptFilter Filter, long BeforeId) Read(Visit visit)
    {
        var (text, rule, device) = (visit.Query("q"), visit.Query("rule"), visit.Query("device"));
        var station = visit.Query("mac");
        if (station is null && MacAddress.TryParse(text, out _))
        {
            (station, text) = (text, null);
        }

        var address = device is not null && Addresses.TryParse(device, out var parsed) ? parsed : null;
        var filter = new AttemptFilter
        {
            Station = station,
            UserName = visit.Query("user"),
            Device = address,
            Reason = Value<Step>(visit, "reason", "the number of a failure reason",
                id => int.TryParse(id, out var n) ? (Step)n : null),
            Passed = Value<bool>(visit, "result", "passed or failed",
                word => word switch { "passed" => true, "failed" => false, _ => null }),
            Since = Time(visit, "since"),
            Test = attempt => (text is null || Mentions(attempt, text))
                && (rule is null || Rules(attempt.Verdict).Contains(rule, StringComparer.OrdinalIgnoreCase))
                && (device is null || address is not null
                    || device.Equals(attempt.Connection.Nas.DeviceName, StringComparison.OrdinalIgnoreCase)),
        };
        var before = Value<long>(visit, "before", "the id of an attempt", id => long.TryParse(id, out var n) && n > 0 ? n : null);
        var until = Time(visit, "until") is { } end ? JournalRecord.IdAt(end) : long.MaxValue;
        return (filter, Math.Min(before ?? long.MaxValue, until));
    }

    private static string?[] Rules(Verdict verdict) =>
        [verdict.PolicySet, verdict.AuthenticationRule, verdict.AuthorizationRule, .. verdict.MonitoredRules];

    private static bool Mentions(Attempt attempt, string text)
    {
        var (connection, verdict) = (attempt.Connection, attempt.Verdict);
        string?[] fields =
        [
            attempt.UserName, connection.RadiusUserName, connection.Station, connection.CallingStationId,
            connection.CalledStationId,
            connection.Place(), $"{connection.Nas.Address}", connection.FramedAddress?.ToString(), connection.AuditSessionId,
            verdict.Outcome.Label(), verdict.Gist(), verdict.Protocol, verdict.EndpointProfile, attempt.Detail,
            .. Rules(verdict), .. verdict.IdentityGroups,
        ];
        return fields.Any(field => field?.Contains(text, StringComparison.OrdinalIgnoreCase) == true);
    }

    private static DateTime? Time(Visit visit, string name) =>
        Value<DateTime>(visit, name, "an age such as 15m, 1h or 7d, or a time such as 2026-01-31T08:00Z", text =>
            Durations.SecondsOf(text) is { } age
                ? visit.Now.AddSeconds(-Math.Min(age, (visit.Now - DateTime.UnixEpoch).TotalSeconds))
            : DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var at)
                ? at.UtcDateTime
            : null);

    private static T? Value<T>(Visit visit, string name, string expected, Func<string, T?> parse) where T : struct
    {
        var text = visit.Query(name);
        var value = text is null ? null : parse(text);
        if (text is not null && value is null)
        {
            visit.Mistakes.Add(("", $"The filter '{name}' must be {expected}, not '{text}'."));
        }

        return value;
    }
}
