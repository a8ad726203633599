using Limen.Core.Attempts;
using Limen.Core.Journal;
using Limen.Core.Operations;
using Limen.Core.Syslog;

namespace Limen.Core.Sessions;

/// <summary>
/// The sessions in memory, live and lately ended, as they stood after the record with the id <paramref name="Through"/>.
/// </summary>
public sealed record SessionCheckpoint(long Through, IReadOnlyList<Session> Sessions)
{
    /// <summary>Says, once, that the sessions will not be read again, so that their memory can serve for later ones.</summary>
    public Action Release { get; init; } = () => { };
}

/// <summary>
/// The way in for everything that happens. It numbers each record, applies it to the sessions and hands it to the journal
/// under one lock, so that the journal's order is the order in which the sessions changed.
/// </summary>
public sealed partial class SessionTracker(
    IJournal journal, SessionLimits limits, TimeProvider time, Func<Session, PackedSession>? pack = null) : IStatusSource
{
    /// <summary>How many sessions one turn of the lock expires, so that logins do not wait for a mass expiry.</summary>
    private const int ExpiryBatch = 1000;

    private readonly Lock _gate = new();
    private SessionTable _table = new(limits, pack);
    private long _lastId;
    private TimeSpan _stepped;

    public SessionCounts Counts
    {
        get
        {
            lock (_gate)
            {
                return _table.Index.Counts;
            }
        }
    }

    /// <summary>Records a login, CoA or discarded packet. It does not wait for the disk.</summary>
    public void Record(Attempt attempt) => Record(attempt, null);

    public void Record(EndpointChanged change) => Record(change, null);

    public void Record(SwitchReport report) => Record(report, null);

    /// <summary>
    /// Records accounting and calls back once it is durable. False, and nothing changes, while storage is failing.
    /// </summary>
    public bool TryRecord(AccountingRecord record, Action onDurable)
    {
        if (!journal.IsWritable)
        {
            return false;
        }

        Record(record, onDurable);
        return true;
    }

    /// <summary>Drops our record of sessions, telling no device, and returns how many were live.</summary>
    /// <exception cref="StorageUnavailableException">The deletion could not be stored.</exception>
    public async Task<int> DeleteAsync(DeletionScope scope, string value = "")
    {
        var deletion = new SessionsDeleted(scope, value);
        var live = SharedAs is null ? (int?)null : await CountLiveAsync(deletion.Subject);
        var count = journal.IsWritable && Record(deletion, null) is var ended ? live ?? ended : -1;
        return count >= 0 && await journal.FlushAsync()
            ? count
            : throw new StorageUnavailableException("The deletion could not be stored; /health/ready says why.");
    }

    public void End(Session session, EndCause cause)
    {
        if (SharedAs is not null)
        {
            Queue(new SessionEnded(SessionRules.End(session, cause, time.GetUtcNow().UtcDateTime)));
            return;
        }

        lock (_gate)
        {
            var now = ReadClock();
            _table.End(session, cause, now);
            AppendEnded();
        }
    }

    /// <summary>Ends the sessions that have been silent too long.</summary>
    public void Expire()
    {
        if (SharedAs is not null)
        {
            ExpireShared();
            return;
        }

        for (var more = true; more;)
        {
            journal.WaitForRoom();
            lock (_gate)
            {
                var now = ReadClock();
                more = _table.Expire(now, ExpiryBatch);
                AppendEnded();
                _table.ForgetEnded(now);
            }
        }
    }

    /// <summary>The live session that a login over this connection would continue, if any.</summary>
    public Session? Continued(Connection connection)
    {
        lock (_gate)
        {
            return _table.Continued(connection)?.Session;
        }
    }

    /// <summary>The most recently changed live session with this key that passes the filter.</summary>
    public Session? FindLive(LookupKey key, Func<Session, bool>? filter = null)
    {
        lock (_gate)
        {
            return _table.Index.Find(key).Select(entry => entry.Session)
                .FirstOrDefault(s => s.IsLive && (filter?.Invoke(s) ?? true));
        }
    }

    /// <summary>The most recently heard live sessions with this key.</summary>
    public IReadOnlyList<Session> Latest(LookupKey key, int most)
    {
        lock (_gate)
        {
            var index = _table.Index;
            var entries = key == LookupKey.Everything
                ? index.In(Stage.AwaitingAccounting).Take(most).Concat(index.In(Stage.Accounted).Take(most))
                : index.Find(key).Where(entry => entry.Session.IsLive).Distinct().Take(most);
            return [.. entries.Select(entry => entry.Session).OrderByDescending(session => session.HeardAt).Take(most)];
        }
    }

    /// <summary>Every live session at this moment. It copies references only.</summary>
    public IReadOnlyList<Session> Live()
    {
        lock (_gate)
        {
            _table.Index.Freeze();
            return Copy(_table.Index.Counts.Active, Stage.AwaitingAccounting, Stage.Accounted);
        }
    }

    public SessionCheckpoint Checkpoint()
    {
        lock (_gate)
        {
            ReadClock();
            var count = _table.Index.Counts.Active + _table.Index.EndedCount;
            return new(_lastId, Copy(count, Stage.AwaitingAccounting, Stage.Accounted, Stage.Ended))
            {
                Release = _table.Index.Lend(),
            };
        }
    }

    /// <summary>Replaces all sessions with those of a checkpoint, brought up to date by the records that followed it.</summary>
    public void Restore(SessionCheckpoint checkpoint, IEnumerable<JournalRecord> tail) =>
        Restore(checkpoint.Through, checkpoint.Sessions, tail);

    /// <summary>The same for a checkpoint that is read as it is needed.</summary>
    public void Restore(long through, IEnumerable<Session> sessions, IEnumerable<JournalRecord> tail)
    {
        // Outside the lock, since a node does this while it serves.
        var table = new SessionTable(limits, pack);
        foreach (var session in sessions)
        {
            table.Index.Add(session);
        }

        var lastId = Math.Max(through, table.Replay(tail));
        lock (_gate)
        {
            (_table, _lastId) = (table, Math.Max(_lastId, lastId));
        }
    }

    public IEnumerable<Metric> Metrics() => [new("limen_sessions_active", "Live sessions.", MetricKind.Gauge, Counts.Active)];

    private int Record(JournalRecord record, Action? onDurable)
    {
        journal.WaitForRoom();
        if (SharedAs is not null)
        {
            Queue(record, onDurable);
            return 0;
        }

        lock (_gate)
        {
            record = Stamp(record);
            _table.Apply(record);
            var ended = _table.Ended.Count;

            // The acknowledgement goes with the last of the records, so that it vouches for them all.
            journal.Append(record, ended == 0 ? onDurable : null);
            AppendEnded(onDurable);
            return ended;
        }
    }

    private void AppendEnded(Action? onDurable = null)
    {
        var ended = _table.Ended;
        for (var i = 0; i < ended.Count; i++)
        {
            journal.Append(Stamp(new SessionEnded(ended[i])), i == ended.Count - 1 ? onDurable : null);
        }

        ended.Clear();
    }

    private JournalRecord Stamp(JournalRecord record)
    {
        var now = ReadClock();
        return record with { Id = NextId(now), At = now };
    }

    private long NextId(DateTime now) => _lastId = Math.Max(_lastId + 1, JournalRecord.IdAt(now));

    // When the clock is corrected the sessions' times move with it, so that their ages and their order stay true.
    private DateTime ReadClock()
    {
        var (now, stepped) = time.ReadWithSteps();
        if (stepped != _stepped)
        {
            var step = stepped - _stepped;
            _stepped = stepped;
            Restore(new(_lastId, [.. Checkpoint().Sessions.Select(session => Moved(session, step))]), []);
        }

        return now.UtcDateTime;
    }

    private static Session Moved(Session session, TimeSpan step) => session with
    {
        Login = session.Login is { } login ? login with { At = login.At + step } : null,
        Accounting = session.Accounting is { } accounting ? accounting with { At = accounting.At + step } : null,
        StartedAt = session.StartedAt + step,
        HeardAt = session.HeardAt + step,
        End = session.End is { } end ? end with { At = end.At + step } : null,
    };

    // Oldest first, so that a restore puts them back in their order.
    private PackedSessions Copy(int count, params ReadOnlySpan<Stage> stages)
    {
        var sessions = new PackedSession[count];
        foreach (var stage in stages)
        {
            foreach (var entry in _table.Index.In(stage))
            {
                sessions[--count] = entry.Packed;
            }
        }

        return new(sessions);
    }
}
