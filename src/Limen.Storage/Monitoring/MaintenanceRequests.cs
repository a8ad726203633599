using Limen.Core;
using Microsoft.Extensions.Logging;

namespace Limen.Storage.Monitoring;

/// <summary>
/// How a command hands maintenance to a running server: it leaves a row, and the server writes the result into it.
/// </summary>
internal sealed class MaintenanceRequests(MonitoringStore store, ILogger log)
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(100);

    private const string Pending = "SELECT id, task, keep_seconds FROM maintenance WHERE result IS NULL ORDER BY id";

    // A request that outlived its server is dropped, not run days later. A command that is still waiting asks again.
    private bool _hasStale = true;

    /// <summary>
    /// Asks the server and waits for its result. Null if it stopped, or only just started, without doing the task.
    /// </summary>
    public static async Task<string?> AskAsync(DataDirectory directory, MaintenanceTask task, TimeSpan keep)
    {
        using var database = MonitoringSchema.Open(directory, TimeSpan.FromSeconds(30));
        var id = database.Write(sql => sql.Number(
            "INSERT INTO maintenance (task, keep_seconds) VALUES ($1, $2) RETURNING id", task.ToString(),
            (long)keep.TotalSeconds));
        try
        {
            while (true)
            {
                await Task.Delay(PollInterval);
                using var serverIsGone = directory.TryLock();
                var rows = database.Read(sql => sql.Query(
                    "SELECT result, failed FROM maintenance WHERE id = $1",
                    row => row.IsDBNull(0) ? default : (Result: row.GetString(0), Failed: row.GetBoolean(1)),
                    id));
                if (rows is [{ Result: not null } done])
                {
                    return done.Failed ? throw new OperatorException(done.Result) : done.Result;
                }

                if (rows.Count == 0 || serverIsGone is not null)
                {
                    return null;
                }
            }
        }
        finally
        {
            database.Write(sql => sql.Execute("DELETE FROM maintenance WHERE id = $1", id));
        }
    }

    public void Serve()
    {
        var requests = store.Database.Read(sql =>
            sql.Query(Pending, row => (row.GetInt64(0), row.GetString(1), row.GetInt64(2))));
        foreach (var (id, task, keepSeconds) in requests)
        {
            if (_hasStale)
            {
                store.Database.Write(sql => sql.Execute("DELETE FROM maintenance WHERE id = $1", id));
                continue;
            }

            var (result, failed) = Run(task, TimeSpan.FromSeconds(keepSeconds));
            log.Maintained(result);
            store.Database.Write(sql =>
                sql.Execute("UPDATE maintenance SET result = $2, failed = $3 WHERE id = $1", id, result, failed));
        }

        _hasStale = false;
    }

    private (string Result, bool Failed) Run(string task, TimeSpan keep)
    {
        try
        {
            return Enum.TryParse<MaintenanceTask>(task, out var known)
                ? (Maintenance.Run(store, known, keep), false)
                : ($"The running server is too old to know the task {task}.", true);
        }
        catch (OperatorException e)
        {
            return (e.Message, true);
        }
    }
}
