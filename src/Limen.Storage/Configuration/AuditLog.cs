using Limen.Core;
using Limen.Core.Audit;
using Limen.Storage.Database;
using Microsoft.Extensions.Logging;

namespace Limen.Storage.Configuration;

/// <summary>The audit table. Records that go with no change of configuration are written in batches, a few times a second.</summary>
public sealed class AuditLog : IAuditLog, IDisposable
{
    /// <summary>Bounds the memory while the database cannot be written.</summary>
    private const int MaxQueued = 100_000;

    /// <summary>A client chooses part of a target, such as the name in a URL.</summary>
    private const int MaxFieldLength = 512;

    private readonly Lock _gate = new();
    private readonly Lock _flushing = new();
    private readonly List<AuditRecord> _queue = [];
    private readonly SqliteDatabase _database;
    private readonly ILogger _log;
    private readonly Worker _writer;

    internal AuditLog(SqliteDatabase database, ILogger log)
    {
        (_database, _log) = (database, log);
        _writer = new("audit log", TimeSpan.FromMilliseconds(200), Flush, log);
    }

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
    public IReadOnlyList<AuditRecord> Latest(int most)
    {
        Flush();
        return _database.Read(sql => sql.Query(
            "SELECT at, actor, source, action, target, outcome FROM audit ORDER BY id DESC LIMIT $1",
            row => new AuditRecord(
                DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(0)).UtcDateTime,
                new(row.GetString(1), row.GetString(2)),
                row.GetString(3),
                row.GetString(4),
                row.GetString(5)),
            most));
    }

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

    internal static void Insert(Sql sql, AuditRecord record) => sql.Execute(
        "INSERT INTO audit (at, actor, source, action, target, outcome) VALUES ($1, $2, $3, $4, $5, $6)",
        new DateTimeOffset(record.At, TimeSpan.Zero).ToUnixTimeMilliseconds(),
        Clip(record.Actor.Name),
        record.Actor.Source,
        Clip(record.Action),
        Clip(record.Target),
        Clip(record.Outcome));

    private static string Clip(string text) => text.Length <= MaxFieldLength ? text : $"{text.AsSpan(0, MaxFieldLength)}…";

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
                _database.Write(sql => batch.ForEach(record => Insert(sql, record)));
                lock (_gate)
                {
                    _queue.RemoveRange(0, batch.Count);
                }
            }
        }
    }
}
