using System.Globalization;
using System.Text.Json;
using Limen.Logging;
using Limen.Text;

namespace Limen.Commands;

internal static class AuditCommand
{
    private const int DefaultCount = 100;

    public static Verb Create()
    {
        var last = Inputs.Flag("--last", "N", $"How many records. Default: {DefaultCount}");
        var since = Inputs.Flag("--since", "TIME", "Only those of the last 15m, 1h, 7d and so on");
        var actor = Inputs.Flag("--actor", "NAME", "Only what this administrator did");
        var changes = Inputs.Switch("--changes", "Only changes of the configuration");
        var json = Inputs.Switch("--json", "One JSON object to a line");
        return new("audit", "Show who did what, oldest first", [last, since, actor, changes, json], call =>
        {
            using var store = call.OpenConfig();
            var records = store.Audit.Latest(new()
            {
                Most = call.Get(last, Values.Count) ?? DefaultCount,
                Since = call.Time.GetUtcNow().UtcDateTime - call.Get(since, Values.Duration),
                Actor = call.Get(actor),
                ChangesOnly = call.Get(changes),
            });
            foreach (var (at, (name, source), action, target, outcome) in records.Reverse())
            {
                var time = at.ToString(ServerLog.TimeFormat, CultureInfo.InvariantCulture);
                call.Terminal.Out.WriteLine(call.Get(json)
                    ? JsonSerializer.Serialize(new { time, actor = name, source, action, target, outcome })
                    : Printable.Escape($"{time}  {name} ({source})  {action}  {target}  {outcome}"));
            }

            return Task.CompletedTask;
        });
    }
}
