using Limen.Core;
using Limen.Core.Journal;
using Limen.Core.Operations;
using Microsoft.Extensions.Logging;

namespace Limen.Storage.Monitoring;

/// <summary>
/// Group commit: one thread stores all that has queued up in one transaction, and what arrives during the flush forms the next.
/// A batch that cannot be stored is kept and tried again, so an outage loses only what overflows the queue.
/// </summary>
internal sealed class Journal : IJournal, IStatusSource, IDisposable
{
    /// <summary>While storage works, intake waits at this many queued records.</summary>
    private const int HighWater = 20_000;

    /// <summary>While it fails, this many are kept for later; about 50 MB.</summary>
    internal const int MaxQueued = 50_000;

    /// <summary>Records that nobody waits for gather until they are this many, or for <see cref="Linger"/>.</summary>
    private const int WorthACommit = 1000;

    private static readonly TimeSpan Linger = TimeSpan.FromMilliseconds(40);
    private static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(500);

    private readonly object _gate = new();
    private readonly JournalTable _table;
    private readonly HistoryIndex _index;
    private readonly ILogger _log;
    private readonly Thread _thread;
    private Batch _queued = new();
    private Batch _writing = new();
    private volatile string? _failure;
    private bool _stopping;
    private long _commits;
    private long _dropped;

    public Journal(JournalTable table, HistoryIndex index, ILogger log)
    {
        (_table, _index, _log) = (table, index, log);
        _thread = new(Run) { Name = "journal", IsBackground = true };
        _thread.Start();
    }

    public bool IsWritable => _failure is null;

    /// <summary>How many records this process has stored.</summary>
    public long Written { get; private set; }

    public void WaitForRoom()
    {
        if (_queued.Records.Count >= HighWater)
        {
            lock (_gate)
            {
                while (_queued.Records.Count >= HighWater && IsWritable && !_stopping)
                {
                    Monitor.Wait(_gate);
                }
            }
        }
    }

    public void Append(JournalRecord record, Action? onDurable = null)
    {
        lock (_gate)
        {
            if (!IsWritable && _queued.Records.Count >= MaxQueued)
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
            var last = _queued.Records.Count > 0 ? _queued : _writing;
            if (!IsWritable || last.Records.Count == 0)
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
        foreach (var id in _index.Find(key, JournalRecord.IdAt(since), beforeId))
        {
            if (_table.Find(id) is not { } record)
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
        _table.Before(id, JournalRecord.IdAt(since)).Where(record => record.At >= since);

    public JournalRecord? Find(long id) => _table.Find(id);

    public IEnumerable<HealthCheck> Health()
    {
        var dropped = _dropped == 0 ? "" : $" {_dropped} log records were dropped since the start.";
        yield return _failure is { } failure
            ? new("journal", false, $"{failure} Logins go on; accounting is not acknowledged.{dropped}")
            : new("journal", true, $"working{(dropped.Length > 0 ? "." : "")}{dropped}");
    }

    public IEnumerable<Metric> Metrics() =>
    [
        new("limen_journal_records_total", "Records stored.", MetricKind.Counter, Written),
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

        _thread.Join();
    }

    private void Run()
    {
        while (TakeBatch())
        {
            if (!Persist(() => _table.Append(_writing.Records)))
            {
                return;
            }

            _index.Add(_writing.Records);
            (Written, _commits) = (Written + _writing.Records.Count, _commits + 1);
            _writing.Acknowledgements.ForEach(acknowledge => acknowledge());
            lock (_gate)
            {
                _writing.Complete(true);
                _writing.Records.Clear();
                _writing.Acknowledgements.Clear();
            }

            if (!Persist(_index.SealIfFull))
            {
                return;
            }
        }
    }

    private bool TakeBatch()
    {
        lock (_gate)
        {
            while (_queued.Records.Count == 0 && !_stopping)
            {
                Monitor.Wait(_gate);
            }

            if (_queued is { Acknowledgements.Count: 0, Flushed: null, Records.Count: < WorthACommit } && !_stopping)
            {
                Monitor.Wait(_gate, Linger);
            }

            (_writing, _queued) = (_queued, _writing);
            Monitor.PulseAll(_gate);
            return _writing.Records.Count > 0;
        }
    }

    /// <summary>Tries until the write succeeds. False if it is still failing when the server stops.</summary>
    private bool Persist(Action write)
    {
        for (; ; Thread.Sleep(RetryInterval))
        {
            try
            {
                write();
                if (_failure is not null)
                {
                    _log.Recovered("journal");
                    _failure = null;
                }

                return true;
            }
            catch (StorageUnavailableException e)
            {
                if (_failure != e.Message)
                {
                    _log.Failing("journal", e.Message, null);
                }

                lock (_gate)
                {
                    _failure = e.Message;
                    _writing.Complete(false);
                    _queued.Complete(false);
                    Monitor.PulseAll(_gate);
                    if (_stopping)
                    {
                        _log.Abandoned(_writing.Records.Count + _queued.Records.Count);
                        return false;
                    }
                }
            }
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
