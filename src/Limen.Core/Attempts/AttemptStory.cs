using Limen.Core.Configuration;
using Limen.Core.Journal;
using Limen.Core.Policy;
using Limen.Core.Syslog;

namespace Limen.Core.Attempts;

/// <summary>A step in words, and how long after the one before it came.</summary>
public sealed record ToldStep(int Id, string Text, int Milliseconds, bool IsFailure);

/// <summary>A condition that did not hold, and the value that its attribute had.</summary>
public sealed record ToldTest(string Needed, string Actual);

/// <summary>A rule that was tried, and how that went.</summary>
public sealed record ToldRule(string List, string Name, bool Decided, string Result, IReadOnlyList<ToldTest> Failed);

/// <summary>What the device said went wrong after we had accepted a login.</summary>
public sealed record ToldReport(string Sentence, string Message, string? Resolution);

/// <summary>All that there is to say about one attempt.</summary>
public sealed record AttemptStory(Attempt Attempt, FailureReason? Reason, IReadOnlyList<ToldStep> Steps)
{
    /// <summary>How many of an endpoint's newest reports from its devices are searched for those about one login.</summary>
    private const int MaxReportsRead = 200;

    /// <summary>The latest of each reason.</summary>
    public IReadOnlyList<ToldReport> Reports { get; init; } = [];

    /// <summary>Empty if the attempt did not reach the policy.</summary>
    public IReadOnlyList<ToldRule> Rules { get; init; } = [];

    /// <summary>What a reader should know about <see cref="Rules"/>.</summary>
    public string? Caveat { get; init; }

    public static AttemptStory Of(Attempt attempt, ConfigSnapshot present, IConfigHistory history, TimeZoneInfo zone)
    {
        var verdict = attempt.Verdict;
        var story = new AttemptStory(attempt, verdict.ReasonId() is { } id ? FailureReasons.Find(id, present) : null,
        [
            .. verdict.Steps.Select((step, index) => new ToldStep(
                (int)step, StepWords.Of(step, verdict),
                attempt.StepMilliseconds.ElementAtOrDefault(index - 1), step == verdict.Failure)),
        ]);
        if (!Replay.IsPossible(attempt))
        {
            return story;
        }

        var isPresent = verdict.PolicyRevision == present.PolicyRevision;
        ConfigSnapshot then;
        try
        {
            then = isPresent ? present : history.At(verdict.PolicyRevision);
        }
        catch (OperatorException failure)
        {
            return story with { Caveat = $"The rules that were tried cannot be shown. {failure.Message}" };
        }

        var tried = Explanation.Of(then, attempt, zone);
        var recorded = new[] { verdict.PolicySet, verdict.AuthenticationRule, verdict.AuthorizationRule }.OfType<string>();

        // The walk can differ where a fact is not recorded: the server's time zone, say. Then it must not pass for the truth.
        return !tried.Where(rule => rule.Decided).Select(rule => rule.Name).SequenceEqual(recorded)
            ? story with { Caveat = $"The record cannot retrace the rules. These decided: {string.Join(", ", recorded)}." }
            : story with
            {
                Rules = [.. tried.Select(rule => Tell(rule, then))],
                Caveat = isPresent
                    ? null : $"The configuration has changed since. These are the rules of revision {verdict.PolicyRevision}.",
            };
    }

    /// <summary>With the device's side of it, from a history that gives the records under a key, newest first.</summary>
    public AttemptStory WithReports(Func<HistoryKey, IEnumerable<JournalRecord>> about, ConfigSnapshot config)
    {
        var subject = Attempt.Connection.StationKey ?? LookupKey.Device(Attempt.Connection.Nas.Source);
        var reports = about(new(Topic.SwitchReport, subject)).TakeWhile(record => record.Id > Attempt.Id).Take(MaxReportsRead)
            .OfType<SwitchReport>().Where(report => report.LoginId == Attempt.Id).DistinctBy(report => report.Reason);
        return this with
        {
            Reports = [.. reports.Select(report =>
                new ToldReport(report.Sentence(), report.Text, FailureReasons.Find(report.Reason, config)?.Resolution))],
        };
    }

    private static ToldRule Tell(TriedRule rule, ConfigSnapshot then) => new(
        rule.List,
        rule.Name,
        rule.Decided,
        rule.Decided ? "Matched" : rule.Failed.Count > 0 ? "No match" : rule.Overruled ? "Overruled" : "Monitored only",
        [
            .. rule.Failed.Select(failed => new ToldTest(
                ConditionText.Format(failed.Test, then),
                failed.Actual.Count == 0 ? "not set" : string.Join(", ", failed.Actual))),
        ]);
}
