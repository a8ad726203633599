using Limen.Core;
using Limen.Core.Attempts;
using Limen.Core.Journal;
using Limen.Core.Operations;
using Limen.Core.Sessions;
using Limen.Storage.Database;
using Microsoft.Extensions.Logging;

namespace Limen.Storage.Monitoring;

/// <summary>How long operational data lasts.</summary>
public sealed record MonitoringOptions
{
    public SessionLimits Sessions { get; init; } = new();

    /// <summary>How long attempts and accounting records are kept. Live sessions outlast it.</summary>
    public TimeSpan LogRetention { get; init; } = TimeSpan.FromDays(30);

    /// <summary>The size of a segment of the history index: 3 MB, and a fraction of a second to rebuild at a start.</summary>
    internal int SegmentPostings { get; init; } = 1 << 18;
}

/// <summary>
/// The sessions and their history, in memory and in the monitoring database. Only one process has it open at a time.
/// </summary>
public sealed class MonitoringStore : IStatusSource, IDisposable
{
    /// <summary>
    /// A checkpoint is due when a start would replay this many records, and more than twice as many as there are sessions.
    /// </summary>
    private const int RecordsPerCheckpoint = 200_000;

    private static readonly TimeSpan ChoreInterval = TimeSpan.FromMilliseconds(250);

    /// <summary>How long the journal waits for another process's lock before it reports itself failing.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private readonly IDisposable _lock;
    private readonly JournalTable _table;
    private readonly Checkpoints _checkpoints;
    private readonly Journal _journal;
    private readonly MonitoringOptions _options;
    private readonly TimeProvider _time;
    private readonly ILogger _log;
    private readonly List<Worker> _workers = [];
    private long _writtenAtCheckpoint;
    private long? _lastPurge;
    private TimeSpan _steppedAtCheckpoint;

    private MonitoringStore(IDisposable held, SqliteDatabase database, MonitoringOptions options, TimeProvider time, ILogger log)
    {
        (_lock, Database, _options, _time, _log) = (held, database, options, time, log);
        (_table, _checkpoints) = (new(database), new(database));
        Index = new(database, _table, options.SegmentPostings);
        _journal = new(_table, Index, log);
        Tracker = new(_journal, options.Sessions, time, Records.SessionPacker.Pack);
        Queries = new(Tracker, _journal, time);
        Attempts = new(_journal);
    }

    public SessionTracker Tracker { get; }

    public SessionQueries Queries { get; }

    public AttemptLog Attempts { get; }

    public IJournalSummary Summary => Index;

    internal SqliteDatabase Database { get; }

    internal HistoryIndex Index { get; }

    internal IJournal Journal => _journal;

    private long SinceCheckpoint => _journal.Written - _writtenAtCheckpoint;

    /// <summary>Opens the database and rebuilds the sessions.</summary>
    /// <exception cref="OperatorException">Another server has it, or it cannot be used.</exception>
    public static MonitoringStore Open(DataDirectory directory, MonitoringOptions options, TimeProvider time, ILogger log) =>
        TryOpen(directory, options, time, log)
        ?? throw new OperatorException(
            $"Another Limen is already running on {directory.Path}; stop it, or choose another with --data.");

    /// <summary>From now on, expires sessions, purges the log, writes checkpoints and serves the maintenance commands.</summary>
    public void StartHousekeeping()
    {
        var requests = new MaintenanceRequests(this, _log);
        _workers.Add(new("session expiry", ChoreInterval, Tracker.Expire, _log));
        _workers.Add(new("housekeeping", ChoreInterval, () =>
        {
            requests.Serve();
            Tidy();
        }, _log));
    }

    public IEnumerable<HealthCheck> Health() => _journal.Health().Concat(_workers.Select(worker => worker.Health));

    public IEnumerable<Metric> Metrics() => _journal.Metrics().Concat(Tracker.Metrics());

    /// <summary>Stores and acknowledges all that was accepted, and leaves a checkpoint so that the next start is quick.</summary>
    public void Dispose()
    {
        _workers.ForEach(worker => worker.Dispose());
        _journal.Dispose();
        try
        {
            if (SinceCheckpoint > 0 && _journal.IsWritable)
            {
                Checkpoint();
            }
        }
        catch (StorageUnavailableException e)
        {
            // Nothing is lost: the next start replays the journal instead.
            _log.Failing("checkpoint", e.Message, null);
        }

        Database.Dispose();
        _lock.Dispose();
    }

    internal static MonitoringStore? TryOpen(DataDirectory directory, MonitoringOptions options, TimeProvider time, ILogger log)
    {
        if (directory.TryLock() is not { } held)
        {
            return null;
        }

        SqliteDatabase? database = null;
        MonitoringStore? store = null;
        try
        {
            database = MonitoringSchema.Open(directory, Patience);
            store = new(held, database, options, time, log);
            store.Restore();
            return store;
        }
        catch (Exception e)
        {
            store?._journal.Dispose();
            database?.Dispose();
            held.Dispose();
            if (e is InvalidDataException)
            {
                throw new OperatorException(
                    $"Cannot use {directory.MonitoringDatabase}. {e.Message} Move the file away to start without it.", e);
            }

            throw;
        }
    }

    /// <summary>Deletes the records older than <paramref name="age"/>. The sessions stay.</summary>
    internal void Purge(TimeSpan age)
    {
        Flush();
        var through = _table.LastRowThrough(age == TimeSpan.Zero ? long.MaxValue : LastIdBefore(_time.Cutoff(age)));
        if (through > _checkpoints.Through)
        {
            Checkpoint();
        }

        while (through > 0 && _table.DeleteSome(through))
        {
            Thread.Yield();
        }

        Index.Purge(through);
    }

    /// <summary>Forgets every session, without a trace in the history.</summary>
    internal void ForgetSessions()
    {
        Tracker.Restore(new(0, []), []);
        Checkpoint();
    }

    internal void Tidy()
    {
        if (!_journal.IsWritable)
        {
            return;
        }

        // A step of the clock moves the sessions' times, which no record says.
        var stepped = _time.ReadWithSteps().Stepped;
        if (SinceCheckpoint > Math.Max(RecordsPerCheckpoint, 2L * Tracker.Counts.Active) || stepped != _steppedAtCheckpoint)
        {
            Checkpoint();
            _steppedAtCheckpoint = stepped;
        }

        if (_lastPurge is not { } last
            || _time.GetElapsedTime(last) >= TimeSpan.FromSeconds(Math.Clamp(_options.LogRetention.TotalSeconds / 4, 1, 600)))
        {
            Purge(_options.LogRetention);
            _lastPurge = _time.GetTimestamp();
        }
    }

    // Ids tell the time, unless the clock went back and left them ahead. Then the records' own times are searched, and those
    // that are dated in the future go with the first old record that follows them.
    private long LastIdBefore(DateTime cutoff)
    {
        var future = _time.GetUtcNow().UtcDateTime + SteadyClock.Tolerance;
        var (low, high) = (JournalRecord.IdAt(future), _table.LastRowThrough(long.MaxValue));
        var found = JournalRecord.IdAt(cutoff);
        while (low <= high)
        {
            var middle = low + ((high - low) / 2);
            var at = _table.Before(middle + 1, low).FirstOrDefault()?.At;
            found = at < cutoff ? middle : found;
            (low, high) = at >= cutoff && at <= future ? (low, middle - 1) : (middle + 1, high);
        }

        return found;
    }

    private void Restore()
    {
        var sessions = _checkpoints.Load();
        Tracker.Restore(_checkpoints.Through, sessions, _table.After(_checkpoints.Through).Select(record =>
        {
            _writtenAtCheckpoint--;
            return record;
        }));
    }

    private void Checkpoint()
    {
        var (written, checkpoint) = (_journal.Written, Tracker.Checkpoint());
        Flush();
        _checkpoints.Save(checkpoint);
        _writtenAtCheckpoint = written;
    }

    private void Flush()
    {
        if (!_journal.FlushAsync().GetAwaiter().GetResult())
        {
            throw new StorageUnavailableException(_journal.Health().First().Detail);
        }
    }
}
