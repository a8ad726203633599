using System.Diagnostics;
using Limen.Core;
using Limen.Core.Journal;
using Limen.Core.Operations;
using Microsoft.Extensions.Logging;

namespace Limen.Storage.Monitoring;

/// <summary>
/// Group commit: one thread stores all that has queued up in one transaction, and what arrives during the flush forms the next.
/// A batch that cannot be stored is kept and tried again, so an outage loses only what overflows the queue.
/// </summary>
internal sealed class Journal(JournalTable table, HistoryIndex index, ILogger log) : IJournal, IStatusSource, IDisposable
{
    /// <summary>While storage works, intake waits at this many queued records.</summary>
    private const int HighWater = 20_000;

    /// <summary>While it fails, this many are kept for later; about 50 MB.</summary>
    internal const int MaxQueued = 50_000;

    /// <summary>Records that nobody waits for gather until they are this many, or for <see cref="Linger"/>.</summary>
    private const int WorthACommit = 1000;

    private static readonly TimeSpan Linger = TimeSpan.FromMilliseconds(40);
    private static readonly TimeSpan FollowInterval = TimeSpan.FromMilliseconds(100);

    /// <summary>A commit that takes this long counts as failing, so that a database which hangs holds up no login.</summary>
    private static readonly TimeSpan Stall = TimeSpan.FromSeconds(3);

    private static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(500);

    private readonly object _gate = new();
    private ILedger _ledger = null!;
    private Spool? _spool;
    private Thread? _thread;
    private volatile Stopwatch? _storing;
    private Batch _queued = new();
    private Batch _writing = new();
    private volatile string? _failure;
    private bool _stopping;
    private long _written;
    private long _commits;
    private long _dropped;

    public bool IsWritable => Failure is null;

    private string? Failure =>
        _failure ?? (_storing?.Elapsed > Stall ? $"The database has not answered for {Stall.TotalSeconds} seconds." : null);

    /// <param name="ledger">Takes the batches.</param>
    /// <param name="spool">Keeps what is unstored from one run to the next.</param>
    /// <param name="failure">Why the ledger could not be loaded, if so.</param>
    public void Start(ILedger ledger, Spool? spool, string? failure)
    {
        (_ledger, _spool, _failure) = (ledger, spool, failure);
        _queued.Records.AddRange(spool?.Take() ?? []);
        _thread = new(Run) { Name = "journal", IsBackground = true };
        _thread.Start();
    }

    public void WaitForRoom()
    {
        if (_queued.Records.Count >= HighWater)
        {
            lock (_gate)
            {
                while (_queued.Records.Count >= HighWater && IsWritable && !_stopping)
                {
                    Monitor.Wait(_gate, RetryInterval);
                }
            }
        }
    }

    public void Append(JournalRecord record, Action? onDurable = null)
    {
        lock (_gate)
        {
            if (_queued.Records.Count >= MaxQueued && !IsWritable)
            {
                _dropped++;
                return;
            }

            _queued.Records.Add(record);
            if (onDurable is not null)
            {
                _queued.Acknowledgements.Add(onDurable);
            }

            if (_queued.Records.Count is 1 or WorthACommit || (onDurable is not null && _queued.Acknowledgements.Count == 1))
            {
                Monitor.PulseAll(_gate);
            }
        }
    }

    public Task<bool> FlushAsync()
    {
        lock (_gate)
        {
            var mustLook = _ledger.IsShared && !_stopping;
            var last = _queued.Records.Count > 0 || mustLook ? _queued : _writing;
            if (!IsWritable || (last.Records.Count == 0 && !mustLook))
            {
                return Task.FromResult(IsWritable);
            }

            Monitor.PulseAll(_gate);
            return (last.Flushed ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
        }
    }

    public IEnumerable<JournalRecord> Find(HistoryKey key, DateTime since, long beforeId)
    {
        var keys = new List<HistoryKey>();
        foreach (var id in index.Find(key, JournalRecord.IdAt(since), beforeId))
        {
            if (table.Find(id) is not { } record)
            {
                // It was purged, and so was everything older.
                yield break;
            }

            keys.Clear();
            record.AddKeys(keys);
            if (record.At >= since && keys.Contains(key))
            {
                yield return record;
            }
        }
    }

    public IEnumerable<JournalRecord> Before(long id, DateTime since) =>
        table.Before(id, JournalRecord.IdAt(since)).Where(record => record.At >= since);

    public JournalRecord? Find(long id) => table.Find(id);

    public IEnumerable<HealthCheck> Health()
    {
        var dropped = _dropped == 0 ? "" : $" {_dropped} log records were dropped since the start.";
        yield return Failure is { } failure
            ? new("journal", false, $"{failure} Logins go on; accounting is not acknowledged.{dropped}")
            : new("journal", true, $"working{(dropped.Length > 0 ? "." : "")}{dropped}");
    }

    public IEnumerable<Metric> Metrics() =>
    [
        new("limen_journal_records_total", "Records stored.", MetricKind.Counter, _written),
        new("limen_journal_commits_total", "Durable commits.", MetricKind.Counter, _commits),
        new("limen_journal_dropped_total", "Records lost because storage was failing.", MetricKind.Counter, _dropped),
        new("limen_journal_queued", "Records not yet stored.", MetricKind.Gauge, _queued.Records.Count + _writing.Records.Count),
        new("limen_journal_writable", "1 while storage works.", MetricKind.Gauge, IsWritable ? 1 : 0),
    ];

    /// <summary>Stores what is queued, and acknowledges it, before returning.</summary>
    public void Dispose()
    {
        lock (_gate)
        {
            _stopping = true;
            Monitor.PulseAll(_gate);
        }

        _thread?.Join();
    }

    private void Run()
    {
        while (TakeBatch())
        {
            if (!Persist(() => _ledger.Store(_writing.Records)))
            {
                return;
            }

            _spool?.Clear();
            (_written, _commits) = (_written + _writing.Records.Count, _commits + Math.Sign(_writing.Records.Count));
            _writing.Acknowledgements.ForEach(acknowledge => acknowledge());
            lock (_gate)
            {
                _writing.Complete(true);
                _writing.Records.Clear();
                _writing.Acknowledgements.Clear();
            }

            if (!Persist(_ledger.Tidy))
            {
                return;
            }
        }
    }

    private bool TakeBatch()
    {
        lock (_gate)
        {
            while (_queued is { Records.Count: 0, Flushed: null } && !_stopping
                && Monitor.Wait(_gate, _ledger.IsShared ? FollowInterval : Timeout.InfiniteTimeSpan))
            {
                // A shared journal goes on with an empty batch now and then, to read what the other nodes have written.
            }

            if (_queued is { Acknowledgements.Count: 0, Flushed: null, Records.Count: > 0 and < WorthACommit } && !_stopping)
            {
                Monitor.Wait(_gate, Linger);
            }

            (_writing, _queued) = (_queued, _writing);
            Monitor.PulseAll(_gate);
            return _writing.Records.Count > 0 || _writing.Flushed is not null || !_stopping;
        }
    }

    /// <summary>Tries until the write succeeds. False if it is still failing when the server stops.</summary>
    private bool Persist(Action write)
    {
        for (; ; Thread.Sleep(RetryInterval))
        {
            try
            {
                _storing = Stopwatch.StartNew();
                write();
                _storing = null;
                if (_failure is not null)
                {
                    log.Recovered("journal");
                    _failure = null;
                }

                return true;
            }
            catch (StorageUnavailableException e)
            {
                if (_failure != e.Message)
                {
                    log.Failing("journal", e.Message, null);
                }

                lock (_gate)
                {
                    _failure = e.Message;
                    _writing.Complete(false);
                    _queued.Complete(false);
                    Monitor.PulseAll(_gate);
                    if (_stopping)
                    {
                        Abandon([.. _writing.Records, .. _queued.Records]);
                        return false;
                    }
                }
            }
        }
    }

    private void Abandon(List<JournalRecord> unstored)
    {
        var lost = unstored.Count;
        try
        {
            lost -= _spool?.Save(unstored) ?? 0;
        }
        catch (IOException e)
        {
            log.Failing("spool", e.Message, null);
        }

        if (lost > 0)
        {
            log.Abandoned(lost);
        }
    }

    private sealed class Batch
    {
        public List<JournalRecord> Records { get; } = [];

        public List<Action> Acknowledgements { get; } = [];

        public TaskCompletionSource<bool>? Flushed { get; set; }

        public void Complete(bool stored)
        {
            Flushed?.SetResult(stored);
            Flushed = null;
        }
    }
}
