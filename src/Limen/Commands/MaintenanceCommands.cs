using System.CommandLine;
using Limen.Core;
using Limen.Core.Audit;
using Limen.Storage.Monitoring;
using Limen.Text;

namespace Limen.Commands;

internal static class MaintenanceCommands
{
    public static Command Create() => new("maintenance", "Look after the sessions and the log of logins and accounting")
    {
        Destructive("reset-sessions", MaintenanceTask.ResetSessions, "Drop every live session, without telling the devices"),
        Destructive(
            "purge",
            MaintenanceTask.Purge,
            "Delete the log of logins and accounting, and keep the live sessions",
            Inputs.Flag("--keep", "TIME", "Keep the newest part of the log, such as 7d")),
        Destructive("reset-monitoring", MaintenanceTask.ResetMonitoring, "Delete every session and the whole log"),
        new Verb("rebuild-indexes", "Rebuild the indexes of the log", [], call => RunAsync(call, MaintenanceTask.RebuildIndexes)),
        new Verb("refresh-statistics", "Refresh the database's statistics", [],
            call => RunAsync(call, MaintenanceTask.RefreshStatistics)),
    };

    private static Verb Destructive(string name, MaintenanceTask task, string what, Option<string>? keepFlag = null)
    {
        var yes = Inputs.Switch("--yes", "Do not ask first");
        return new(name, what, keepFlag is null ? [yes] : [yes, keepFlag], call =>
        {
            var keep = keepFlag is null ? null : call.Get(keepFlag, Values.Duration);
            var kept = keep is null ? "" : $" and the last {call.Get(keepFlag!)}";
            var directory = call.OpenData();
            return call.Get(yes) || call.Terminal.Confirm($"{what}{kept} ({directory.Path})?")
                ? RunAsync(call, task, keep ?? TimeSpan.Zero)
                : throw new OperatorException("Nothing was done. Answer y, or pass --yes.");
        });
    }

    private static async Task RunAsync(Call call, MaintenanceTask task, TimeSpan keep = default)
    {
        var result = await Maintenance.RunAsync(call.OpenData(), task, call.Time, keep);
        call.Terminal.Out.WriteLine(result);
        using var config = call.OpenConfig();
        config.Audit.Record(
            new(call.Time.GetUtcNow().UtcDateTime, Call.Actor, call.Action, "monitoring database", AuditRecord.Done));
    }
}
