using System.Globalization;
using Limen.Core;
using Limen.Core.Attempts;
using Limen.Core.Identities;
using Limen.Logging;
using Limen.Storage.Monitoring;
using Limen.Text;

namespace Limen.Commands;

internal static class ExplainCommand
{
    public static Verb Create()
    {
        var who = Inputs.Word("MAC|USER", "A MAC address in any common spelling, or a user name");
        return new("explain", "Say why the latest login of an endpoint or a user went as it did", [who], call =>
        {
            var name = call.Get(who);
            var logins = new AttemptFilter { Test = AttemptWords.IsLogin };
            var filter = MacAddress.TryParse(name, out _) ? logins with { Station = name } : logins with { UserName = name };
            using var history = new StoredHistory(call.OpenData());
            var attempt = history.About(filter.Key!.Value).OfType<Attempt>().FirstOrDefault(filter.Holds)
                ?? throw new OperatorException(
                    $"The log has no login of {Printable.Quote(name)}. Check that the device sends its requests to this server.");
            using var store = call.OpenConfig();
            var story = AttemptStory.Of(attempt, store.Current, store, call.Time.LocalTimeZone);
            foreach (var line in Lines(story.WithReports(history.About, store.Current)))
            {
                call.Terminal.Out.WriteLine(Printable.Escape(line));
            }

            return Task.CompletedTask;
        });
    }

    private static List<string> Lines(AttemptStory story)
    {
        var attempt = story.Attempt;
        var time = attempt.At.ToString(ServerLog.TimeFormat, CultureInfo.InvariantCulture);
        string?[] facts = [time, attempt.Connection.Station, attempt.Verdict.Protocol, $"in the console at /log/{attempt.Id}"];
        List<string> lines = [attempt.Sentence(), string.Join(", ", facts.OfType<string>())];
        foreach (var report in story.Reports)
        {
            Section(report.Sentence, [.. new[] { report.Message, report.Resolution }.OfType<string>()]);
        }

        Section("Detail", attempt.Detail is { } detail ? [detail] : []);
        Section($"Why ({story.Reason?.Id})", story.Reason is null ? [] : [story.Reason.Cause]);
        Section("What to do", story.Reason is null ? [] : [story.Reason.Resolution]);
        Section("Rules tried",
        [
            .. story.Caveat is null ? [] : new[] { story.Caveat },
            .. story.Rules.SelectMany(rule => rule.Failed
                .Select(test => $"    needs {test.Needed}, but it was {test.Actual}")
                .Prepend($"{rule.List} / {rule.Name}: {rule.Result}")),
        ]);
        Section("Steps", [.. story.Steps.Select(step =>
            $"{step.Id,6}  {step.Text}{(step.Milliseconds > 0 ? $" (+{step.Milliseconds} ms)" : "")}")]);
        return lines;

        void Section(string heading, string[] body) =>
            lines.AddRange(body.Length == 0 ? [] : ["", heading, .. body.Select(line => $"  {line}")]);
    }
}
