using Limen.Core.Attempts;
using Limen.Core.Collections;
using Limen.Core.Journal;

namespace Limen.Core.Sessions;

// With several nodes a record gets its place in the order, and its effect on the sessions, only as it is stored.
public sealed partial class SessionTracker
{
    /// <summary>This node's name, if it shares the journal with others.</summary>
    public string? SharedAs { get; init; }

    /// <summary>Waits until the sessions show all that any node has stored, and this one accepted, if storage works.</summary>
    public Task CatchUpAsync() => SharedAs is null ? Task.CompletedTask : journal.FlushAsync();

    /// <summary>Numbers and applies queued records, and returns what to store for them.</summary>
    public List<JournalRecord> Sequence(IReadOnlyList<JournalRecord> queued)
    {
        lock (_gate)
        {
            var (now, records) = (ReadClock(), new List<JournalRecord>(queued.Count));
            foreach (var record in queued)
            {
                switch (record)
                {
                    case ExpiryDue:
                        _table.Expire(now, ExpiryBatch);
                        break;
                    case SessionEnded:
                        _table.Apply(record);
                        break;
                    case EndpointChanged change when FindLive(LookupKey.Station(change.Mac))?.State == change.State:
                        // Another node saw the same change first.
                        break;
                    default:
                        records.Add(record with { Id = NextId(now) });
                        _table.Apply(records[^1]);
                        break;
                }

                _table.Ended.ForEach(session => records.Add(new SessionEnded(session) { Id = NextId(now), At = now }));
                _table.Ended.Clear();
            }

            return records;
        }
    }

    /// <summary>Applies records that another node has stored.</summary>
    public void Replay(IEnumerable<JournalRecord> records)
    {
        lock (_gate)
        {
            _lastId = Math.Max(_lastId, _table.Replay(records));
        }
    }

    private void Queue(JournalRecord record, Action? onDurable = null)
    {
        var now = time.GetUtcNow().UtcDateTime;
        journal.Append(
            record switch
            {
                Attempt attempt => attempt with { At = now, Connection = Here(attempt.Connection) },
                AccountingRecord accounting => accounting with { At = now, Connection = Here(accounting.Connection) },
                _ => record with { At = now },
            },
            onDurable);
    }

    private Connection Here(Connection connection) =>
        connection with { Nas = Interner.Share(connection.Nas with { Node = SharedAs }) };

    private void ExpireShared()
    {
        while (journal.IsWritable && IsExpiryDue())
        {
            Queue(new ExpiryDue());
            journal.FlushAsync().Wait();
        }
    }

    private bool IsExpiryDue()
    {
        lock (_gate)
        {
            var now = ReadClock();
            return _table.NextToExpire(now) is not null;
        }
    }

    private async Task<int> CountLiveAsync(LookupKey key)
    {
        await CatchUpAsync();
        lock (_gate)
        {
            return _table.Index.Find(key).Count(entry => entry.Session.IsLive);
        }
    }

    /// <summary>Holds the place of the expiries in the queue. It is never stored; the ends that it causes are.</summary>
    private sealed record ExpiryDue : JournalRecord;
}
