using Limen.Core;
using Limen.Core.Audit;
using Limen.Core.Operations;
using Limen.Storage.Database;
using Microsoft.Extensions.Logging;

namespace Limen.Storage.Configuration;

/// <summary>
/// The audit table. Records that go with no change of configuration are written in batches, a few times a second.
/// </summary>
public sealed class AuditLog : IAuditLog, IAuditHistory, IStatusSource, IDisposable
{
    /// <summary>Bounds the memory while the database cannot be written.</summary>
    private const int MaxQueued = 100_000;

    /// <summary>A client chooses part of a target, such as the name in a URL.</summary>
    private const int MaxFieldLength = 512;

    private readonly Lock _gate = new();
    private readonly Lock _flushing = new();
    private readonly List<AuditRecord> _queue = [];
    private readonly SqlDatabase _database;
    private readonly TimeProvider _time;
    private readonly ILogger _log;
    private readonly Worker _writer;

    internal AuditLog(SqlDatabase database, TimeProvider time, ILogger log)
    {
        (_database, _time, _log) = (database, time, log);
        _writer = new("audit log", TimeSpan.FromMilliseconds(200), () =>
        {
            Flush();
            database.Recheck();
        }, log);
    }

    /// <summary>How long the records of reads and refusals are kept; null for ever. Those of changes always stay.</summary>
    public TimeSpan? Retention { get; set; }

    internal long Dropped { get; private set; }

    public void Record(AuditRecord record)
    {
        lock (_gate)
        {
            if (_queue.Count < MaxQueued)
            {
                _queue.Add(record);
            }
            else
            {
                Dropped++;
            }
        }
    }

    /// <summary>The newest records, newest first.</summary>
    public IReadOnlyList<AuditRecord> Latest(AuditQuery query)
    {
        Flush();
        return [.. Read(query, 0, long.MaxValue).Select(row => row.Record)];
    }

    public AuditPage Page(AuditQuery query, long? before)
    {
        Flush();
        var end = before ?? long.MaxValue;
        var floor = _database.Read(sql => sql.Query(
            $"SELECT id FROM audit WHERE id < $1 {KindOf(query)} ORDER BY id DESC LIMIT 1 OFFSET $2",
            row => (long?)row.GetInt64(0),
            end,
            IAuditHistory.MaxSearched - 1)).SingleOrDefault();
        var rows = Read(query with { Most = query.Most + 1 }, floor ?? 0, end);
        return new([.. rows.Take(query.Most).Select(row => row.Record)], rows.Count > query.Most ? rows[^2].Id : floor);
    }

    /// <summary>Of the whole database, which this shares with the configuration.</summary>
    public IEnumerable<HealthCheck> Health() => [_database.Health("configuration database")];

    public IEnumerable<Metric> Metrics() => [];

    public void Dispose()
    {
        _writer.Dispose();
        try
        {
            Flush();
        }
        catch (StorageUnavailableException)
        {
            _log.Abandoned(_queue.Count);
        }
    }

    internal static void Insert(Sql sql, AuditRecord record, bool isChange) => sql.Execute(
        "INSERT INTO audit (at, actor, source, action, target, outcome, is_change) VALUES ($1, $2, $3, $4, $5, $6, $7)",
        Milliseconds(record.At),
        Clip(record.Actor.Name),
        record.Actor.Source,
        Clip(record.Action),
        Clip(record.Target),
        Clip(record.Outcome),
        isChange);

    /// <summary>The first records after one id and up to another, oldest first.</summary>
    internal static List<(long Id, AuditRecord Record)> After(Sql sql, long id, long throughId, int most) => sql.Query(
        "SELECT at, actor, source, action, target, outcome, id FROM audit WHERE id > $1 AND id <= $2 ORDER BY id LIMIT $3",
        ReadRow,
        id,
        throughId,
        most);

    private static (long Id, AuditRecord Record) ReadRow(System.Data.Common.DbDataReader row) => (row.GetInt64(6), new(
        DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(0)).UtcDateTime,
        new(row.GetString(1), row.GetString(2)),
        row.GetString(3),
        row.GetString(4),
        row.GetString(5)));

    private static long Milliseconds(DateTime time) => (long)(time - DateTime.UnixEpoch).TotalMilliseconds;

    private static string Clip(string text) => Excerpt.Of(text, MaxFieldLength, "…");

    private static string KindOf(AuditQuery query) => query.ChangesOnly ? "AND is_change = 1" : "";

    private List<(long Id, AuditRecord Record)> Read(AuditQuery query, long from, long before) =>
        _database.Read(sql => sql.Query(
            $"""
            SELECT at, actor, source, action, target, outcome, id FROM audit
            WHERE id >= $5 AND id < $6 {KindOf(query)} AND at >= $2 AND ($3 = '' OR lower(actor) = lower($3))
            AND lower(action || ' ' || target || ' ' || outcome || ' ' || source) LIKE lower($4) ESCAPE '!'
            ORDER BY id DESC LIMIT $1
            """,
            ReadRow,
            query.Most,
            Milliseconds(query.Since ?? DateTime.UnixEpoch),
            query.Actor ?? "",
            $"%{query.Text?.Replace("!", "!!").Replace("%", "!%").Replace("_", "!_")}%",
            from,
            before));

    // Each batch clears away more old records than it adds, so the table needs no purge of its own.
    private void Trim(Sql sql, int most)
    {
        if (Retention is { } retention)
        {
            var deleted = sql.Query(
                """
                DELETE FROM audit WHERE id IN (SELECT id FROM audit WHERE is_change = 0 ORDER BY id LIMIT $1) AND at < $2
                RETURNING id
                """,
                row => row.GetInt64(0),
                most,
                Milliseconds(_time.Cutoff(retention)));
            if (deleted.Count > 0)
            {
                sql.Execute("UPDATE audit_purged SET through = $1 WHERE through < $1", deleted.Max());
            }
        }
    }

    private void Flush()
    {
        lock (_flushing)
        {
            List<AuditRecord> batch;
            lock (_gate)
            {
                batch = [.. _queue];
            }

            if (batch.Count > 0)
            {
                _database.Write(sql =>
                {
                    batch.ForEach(record => Insert(sql, record, isChange: false));
                    Trim(sql, 100 + (2 * batch.Count));
                });
                lock (_gate)
                {
                    _queue.RemoveRange(0, batch.Count);
                }
            }
        }
    }
}
