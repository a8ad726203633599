using Limen.Core.Configuration;
using Limen.Core.Identities;

namespace Limen.Core.Posture;

/// <summary>An endpoint's posture at one moment.</summary>
/// <param name="Status">The result.</param>
/// <param name="Failing">The checks that count and fail, also those within their grace period.</param>
/// <param name="Until">When it may next change by itself, because a report expires or a grace period ends.</param>
public sealed record PostureState(PostureStatus Status, IReadOnlyList<string> Failing, DateTime? Until)
{
    private static readonly PostureState Unknown = new(PostureStatus.Unknown, [], null);

    public static PostureState Of(Endpoint? endpoint, ConfigSnapshot config, DateTime now) =>
        endpoint?.Findings is { Reports.Count: > 0 } findings ? Of(endpoint, findings.Reports, config, now) : Unknown;

    private static PostureState Of(Endpoint endpoint, IEnumerable<PostureReport> all, ConfigSnapshot config, DateTime now)
    {
        var reports = all.Where(report => report.ExpiresAt > now).ToList();
        if (reports.Count == 0)
        {
            return Unknown;
        }

        // Where sources report the same check, the latest report counts.
        var results = Enumerable.Reverse(reports).SelectMany(report => report.Checks)
            .DistinctBy(check => check.Name, StringComparer.OrdinalIgnoreCase).ToList();
        var required = config.All<PostureRequirement>().Where(requirement => requirement.Covers(endpoint, config))
            .SelectMany(requirement => requirement.Checks, (requirement, name) => (Name: name, requirement.Grace)).ToList();
        var failing = (required.Count > 0 ? required : results.Select(check => (check.Name, Grace: TimeSpan.Zero)))
            .Select(check => (check.Name, Deadline: FailingSince(check.Name) + check.Grace))
            .Where(check => check.Deadline is not null)
            .ToList();
        return new(
            failing.Exists(check => check.Deadline <= now) ? PostureStatus.NonCompliant : PostureStatus.Compliant,
            [.. failing.Select(check => check.Name).Distinct(StringComparer.OrdinalIgnoreCase)],
            reports.Select(report => (DateTime?)report.ExpiresAt).Concat(failing.Select(check => check.Deadline))
                .Where(at => at > now).Min());

        DateTime? FailingSince(string name) =>
            results.Find(check => PostureReport.Same(check.Name, name)) is { } found
                ? found.FailingSince
                : reports.Min(report => report.Since);
    }
}
