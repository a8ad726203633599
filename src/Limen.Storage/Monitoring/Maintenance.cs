using Limen.Core;
using Limen.Core.Sessions;
using Microsoft.Extensions.Logging.Abstractions;

namespace Limen.Storage.Monitoring;

/// <summary>The chores of ISE's maintenance menu.</summary>
public enum MaintenanceTask
{
    /// <summary>Drops every session and keeps the log.</summary>
    ResetSessions,

    /// <summary>Deletes the log and keeps the live sessions.</summary>
    Purge,

    /// <summary>Deletes both.</summary>
    ResetMonitoring,
    RebuildIndexes,
    RefreshStatistics,
}

/// <summary>
/// Maintenance of the monitoring database. If a lone server is running it does the work, since the sessions are in its memory.
/// </summary>
public static class Maintenance
{
    /// <summary>Does the task and returns a sentence that says what was done.</summary>
    /// <param name="directory">The installation.</param>
    /// <param name="task">What to do.</param>
    /// <param name="time">The clock.</param>
    /// <param name="keep">For a purge, how much of the newest log to keep.</param>
    /// <exception cref="OperatorException">It could not be done.</exception>
    public static async Task<string> RunAsync(
        DataDirectory directory, MaintenanceTask task, TimeProvider time, TimeSpan keep = default)
    {
        if (directory.Database.IsShared)
        {
            using var visitor = MonitoringStore.Visit(directory, time, NullLogger.Instance);
            return Run(visitor, task, keep);
        }

        while (true)
        {
            using (var store = MonitoringStore.TryOpen(directory, new(), time, NullLogger.Instance))
            {
                if (store is not null)
                {
                    return Run(store, task, keep);
                }
            }

            if (await MaintenanceRequests.AskAsync(directory, task, keep) is { } result)
            {
                return result;
            }
        }
    }

    internal static string Run(MonitoringStore store, MaintenanceTask task, TimeSpan keep)
    {
        switch (task)
        {
            case MaintenanceTask.ResetSessions:
                var count = store.Tracker.DeleteAsync(DeletionScope.All).GetAwaiter().GetResult();
                return $"Dropped {count} live session{(count == 1 ? "" : "s")}.";
            case MaintenanceTask.Purge:
                store.Purge(keep);
                return $"Purged the log; the database now takes {Shrink(store)} MB.";
            case MaintenanceTask.ResetMonitoring:
                store.ForgetSessions();
                store.Purge(TimeSpan.Zero);
                return $"Deleted all sessions and the log; the database now takes {Shrink(store)} MB.";
            case MaintenanceTask.RebuildIndexes:
                var segments = store.Index.Rebuild();
                store.Database.RebuildIndexes();
                return "Rebuilt the database's indexes and "
                    + $"{segments} stored segment{(segments == 1 ? "" : "s")} of the history index.";
            default:
                store.Database.RefreshStatistics();
                return "Refreshed the database's statistics.";
        }
    }

    private static long Shrink(MonitoringStore store) => (long)Math.Ceiling(store.Database.Shrink() / 1e6);
}
