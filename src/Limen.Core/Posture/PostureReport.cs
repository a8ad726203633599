using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Core.Identities;

namespace Limen.Core.Posture;

/// <summary>One check's result. <paramref name="FailingSince"/> is null if it passed.</summary>
public sealed record PostureCheck(string Name, DateTime? FailingSince);

/// <summary>What one source, such as a device manager, says of an endpoint's health.</summary>
/// <param name="Source">Who says so. A report replaces the one before from the same source.</param>
/// <param name="Checks">In order of name.</param>
/// <param name="At">When it came.</param>
/// <param name="Since">When this source first reported.</param>
/// <param name="ExpiresAt">When it stops counting.</param>
public sealed record PostureReport(string Source, ValueList<PostureCheck> Checks, DateTime At, DateTime Since, DateTime ExpiresAt)
{
    public const int MaxChecks = 100;
    public const int MaxSources = 16;

    /// <summary>Older news says little of a device's health.</summary>
    public static readonly TimeSpan MaxValidity = TimeSpan.FromDays(30);

    /// <summary>Files a report with its endpoint, which is made if it is unknown. That does not enrol it.</summary>
    public static Endpoint File(
        MacAddress mac, string source, IReadOnlyDictionary<string, bool> checks, TimeSpan validFor, ConfigEdit edit)
    {
        var (now, endpoint) = (edit.Now, edit.Config.FindEndpoint(mac) ?? new() { Mac = mac, Seen = true });
        var findings = endpoint.Findings ?? new();
        var previous = findings.Reports.FirstOrDefault(report => Same(report.Source, source));

        // A lapse between two failing reports does not earn a new grace period.
        var results = checks.OrderBy(check => check.Key, StringComparer.OrdinalIgnoreCase).Select(check => new PostureCheck(
            check.Key,
            check.Value ? null : previous?.Checks.FirstOrDefault(old => Same(old.Name, check.Key))?.FailingSince ?? now));
        var others = findings.Reports.Where(report => report != previous).ToList();
        var kept = others.Count < MaxSources ? others : others.Where(report => report.ExpiresAt > now);
        return edit.Put(endpoint with
        {
            Findings = findings with
            {
                Reports = [.. kept, new(source, [.. results], now, previous?.Since ?? now, now + validFor)],
                LastSeen = now,
            },
        });
    }

    internal static bool Same(string a, string b) => a.Equals(b, StringComparison.OrdinalIgnoreCase);

    internal static void Validate(ValueList<PostureReport> reports, Validator check)
    {
        check.That(reports.Count <= MaxSources, "source", $"an endpoint has valid reports from {MaxSources} sources at most");
        foreach (var report in reports.Span)
        {
            check.Name(report.Source, field: "source");
            check.That(report.Checks.Count is > 0 and <= MaxChecks, "checks", $"a report needs 1 to {MaxChecks} checks");
            report.Checks.ToList().ForEach(result => check.Name(result.Name, field: "checks"));
        }
    }
}
