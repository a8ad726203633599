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
    /// <summary>Marks this node's records in a shared database.</summary>
    public string NodeName { get; init; } = Environment.MachineName;

    public SessionLimits Sessions { get; init; } = new();

    /// <summary>How long attempts and accounting records are kept. Live sessions outlast it.</summary>
    public TimeSpan LogRetention { get; init; } = TimeSpan.FromDays(30);

    /// <summary>The size of a segment of the history index: 3 MB, and a fraction of a second to rebuild at a start.</summary>
    internal int SegmentPostings { get; init; } = 1 << 18;
}

/// <summary>
/// The sessions and their history, in memory and in the database. One process has a data directory's at a time.
/// </summary>
public sealed class MonitoringStore : IStatusSource, IDisposable
{
    /// <summary>
    /// A checkpoint is due when a start would replay this many records, and more than twice as many as there are sessions.
    /// </summary>
    private const int RecordsPerCheckpoint = 200_000;

    /// <summary>A checkpoint that is due by the count of records waits this many times as long as the last one took.</summary>
    private const int RestFactor = 20;

    private static readonly TimeSpan ChoreInterval = TimeSpan.FromMilliseconds(250);

    /// <summary>How long the journal waits for another process's lock before it reports itself failing.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    /// <summary>The same among nodes, where the lock is another node's batch.</summary>
    private static readonly TimeSpan SharedPatience = TimeSpan.FromSeconds(5);

    private readonly IDisposable? _lock;
    private readonly ILedger _ledger;
    private readonly JournalTable _table;
    private readonly Checkpoints _checkpoints;
    private readonly Journal _journal;
    private readonly MonitoringOptions _options;
    private readonly TimeProvider _time;
    private readonly ILogger _log;
    private readonly List<Worker> _workers = [];
    private long _appliedAtCheckpoint;
    private long _restUntil;
    private long? _lastPurge;
    private TimeSpan _steppedAtCheckpoint;

    private MonitoringStore(IDisposable? held, SqlDatabase database, MonitoringOptions options, TimeProvider time, ILogger log)
    {
        (_lock, Database, _options, _time, _log) = (held, database, options, time, log);
        (_table, _checkpoints) = (new(database), new(database));
        Index = new(database, _table, options.SegmentPostings);
        _journal = new(_table, Index, log);
        Tracker = new(_journal, options.Sessions, time, Records.SessionPacker.Pack)
        {
            SharedAs = database is PostgresDatabase ? options.NodeName : null,
        };
        _ledger = database is PostgresDatabase shared
            ? new SharedLedger(shared, _table, Index, _checkpoints, Tracker)
            : new LocalLedger(_table, Index, _checkpoints, Tracker);
        Queries = new(Tracker, _journal, time);
        Attempts = new(_journal);
    }

    public SessionTracker Tracker { get; }

    public SessionQueries Queries { get; }

    public AttemptLog Attempts { get; }

    public IJournalSummary Summary => Index;

    internal SqlDatabase Database { get; }

    internal HistoryIndex Index { get; }

    internal IJournal Journal => _journal;

    private long SinceCheckpoint => _ledger.Applied - _appliedAtCheckpoint;

    /// <summary>Opens the database and rebuilds the sessions.</summary>
    /// <exception cref="OperatorException">Another server has it, or it cannot be used.</exception>
    public static MonitoringStore Open(DataDirectory directory, MonitoringOptions options, TimeProvider time, ILogger log) =>
        TryOpen(directory, options, time, log)
        ?? throw new OperatorException(
            $"Another Limen is already running on {directory.Path}; stop it, or choose another with --data.");

    /// <summary>From now on, expires sessions, purges the log, writes checkpoints and serves the maintenance commands.</summary>
    /// <param name="deployment">Among several nodes, says when it is this one's turn.</param>
    public void StartHousekeeping(IDeployment? deployment = null)
    {
        var requests = _ledger.IsShared ? null : new MaintenanceRequests(this, _log);
        _workers.Add(new("session expiry", ChoreInterval, () => InTurn(Tracker.Expire), _log));
        _workers.Add(new("housekeeping", ChoreInterval, () =>
        {
            requests?.Serve();
            InTurn(Tidy);
        }, _log));

        void InTurn(Action chore)
        {
            if (deployment?.Self.KeepsHouse != false)
            {
                chore();
            }
        }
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
        _lock?.Dispose();
    }

    internal static MonitoringStore? TryOpen(
        DataDirectory directory, MonitoringOptions options, TimeProvider time, ILogger log) =>
        directory.TryLock() is { } held ? Open(directory, held, options, time, log) : null;

    /// <summary>Joins a shared database for a moment, beside any node that runs on this directory.</summary>
    internal static MonitoringStore Visit(DataDirectory directory, TimeProvider time, ILogger log) =>
        Open(directory, held: null, new(), time, log);

    /// <summary>Deletes the records older than <paramref name="age"/>. The sessions stay.</summary>
    internal void Purge(TimeSpan age)
    {
        Flush();
        var through = _table.LastRowThrough(age == TimeSpan.Zero ? long.MaxValue : LastIdBefore(_time.Cutoff(age)));
        if (through > _checkpoints.Through)
        {
            // Another node's records up to there may not have been read yet.
            Flush();
            Checkpoint();
        }

        if (through > 0)
        {
            _ledger.AnnouncePurge(through);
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
        if (_ledger.IsShared)
        {
            // The other nodes learn only of what is in the journal. The purge that follows takes the traces away.
            Tracker.DeleteAsync(DeletionScope.All).GetAwaiter().GetResult();
            return;
        }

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
        var isDue = SinceCheckpoint > Math.Max(RecordsPerCheckpoint, 2L * Tracker.Counts.Active);
        if ((isDue && _time.GetTimestamp() >= _restUntil) || stepped != _steppedAtCheckpoint)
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

    private static MonitoringStore Open(
        DataDirectory directory, IDisposable? held, MonitoringOptions options, TimeProvider time, ILogger log)
    {
        SqlDatabase? database = null;
        try
        {
            database = MonitoringSchema.Open(directory, directory.Database.IsShared ? SharedPatience : Patience);
            var store = new MonitoringStore(held, database, options, time, log);
            var isNode = held is not null && directory.Database.IsShared;
            store._journal.Start(store._ledger, isNode ? new(directory) : null, store.Load(mayWait: isNode));
            return store;
        }
        catch (Exception e)
        {
            database?.Dispose();
            held?.Dispose();
            if (e is InvalidDataException)
            {
                throw new OperatorException(
                    $"Cannot use {directory.MonitoringDatabase}. {e.Message} Move the file away to start without it.", e);
            }

            throw;
        }
    }

    /// <summary>Returns why it must be left for later, if so.</summary>
    private string? Load(bool mayWait)
    {
        try
        {
            _ledger.Load();
            return null;
        }
        catch (StorageUnavailableException e) when (mayWait && PostgresDatabase.IsAway(e))
        {
            return e.Message;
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

    private void Checkpoint()
    {
        var (began, applied, checkpoint) = (_time.GetTimestamp(), _ledger.Applied, _ledger.Checkpoint());
        try
        {
            Flush();
            _checkpoints.Save(checkpoint);
        }
        finally
        {
            checkpoint.Release();
        }

        (_appliedAtCheckpoint, _restUntil) = (applied, began + (RestFactor * (_time.GetTimestamp() - began)));
    }

    private void Flush()
    {
        if (!_journal.FlushAsync().GetAwaiter().GetResult())
        {
            throw new StorageUnavailableException(_journal.Health().First().Detail);
        }
    }
}
