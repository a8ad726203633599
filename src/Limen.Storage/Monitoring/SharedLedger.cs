using Limen.Core;
using Limen.Core.Journal;
using Limen.Core.Sessions;
using Limen.Storage.Database;

namespace Limen.Storage.Monitoring;

/// <summary>
/// The ledger of several nodes. A node takes the journal's lock, reads what the others have added, and only then numbers its
/// own batch, applies it and commits. So all apply the same records in the same order, and hold the same sessions.
/// </summary>
internal sealed class SharedLedger(
    PostgresDatabase database, JournalTable table, HistoryIndex index, Checkpoints checkpoints, SessionTracker tracker) : ILedger
{
    private const int RecordsAtOnce = 1000;

    private readonly Lock _gate = new();

    /// <summary>What memory reflects. Null if it must be loaded afresh.</summary>
    private Head? _at;

    /// <summary>Records that the sessions have taken in, and whose commit may or may not have happened.</summary>
    private List<JournalRecord>? _inDoubt;

    /// <summary>After a failure there may be much to read, which must not happen under the lock.</summary>
    private bool _isBehind = true;

    public bool IsShared => true;

    public long Applied { get; private set; }

    public void Load() => Store([]);

    public void Store(List<JournalRecord> batch) => Step(() =>
    {
        do
        {
            if (_inDoubt is null && (_isBehind || batch.Count == 0) && database.Read(Head.Read) != _at)
            {
                database.ReadAtOnce(Follow);
            }

            _isBehind = true;
        }
        while (batch.Count > 0 && !TryCommit(batch));

        _isBehind = false;
    });

    public void Tidy() => Step(() =>
    {
        if (index.IsFull)
        {
            database.Write(sql =>
            {
                if (TryCatchUp(Head.Read(sql)) is { } head && index.IsFull)
                {
                    index.SealIfFull();
                    _at = head with { SealedThrough = head.LastId };
                    sql.Execute("UPDATE journal_head SET sealed_through = last_id");
                }
            });
        }
    });

    public SessionCheckpoint Checkpoint()
    {
        lock (_gate)
        {
            return _at is { } head && _inDoubt is null
                ? tracker.Checkpoint() with { Through = head.LastId }
                : throw new StorageUnavailableException("The sessions are not in step with the database.");
        }
    }

    public void AnnouncePurge(long throughId) =>
        database.Write(sql => sql.Execute("UPDATE journal_head SET purged_through = $1 WHERE purged_through < $1", throughId));

    private void Step(Action work)
    {
        lock (_gate)
        {
            try
            {
                work();
            }
            catch (InvalidDataException e)
            {
                throw new StorageUnavailableException($"Cannot use {database.Name}. {e.Message}", e);
            }
        }
    }

    private void Follow(Sql sql)
    {
        if (Head.Read(sql) is var head && TryCatchUp(head) is null)
        {
            index.Load(maySeal: false);
            Applied += checkpoints.Restore(tracker, table);
            _at = head;
        }
    }

    /// <summary>Reads on to the head. Null if the way there is gone, because of a purge or a restored database.</summary>
    private Head? TryCatchUp(Head head)
    {
        if (_at is not { } at || head.PurgedThrough > at.LastId || head.LastId < at.LastId)
        {
            return _at = null;
        }

        foreach (var records in table.After(at.LastId, head.LastId).Chunk(RecordsAtOnce))
        {
            tracker.Replay(records);
            Note(records);
        }

        if (head.SealedThrough != at.SealedThrough)
        {
            index.Load(maySeal: false);
        }

        if (head.PurgedThrough != at.PurgedThrough)
        {
            index.Forget(head.PurgedThrough);
        }

        return _at = head;
    }

    private bool TryCommit(List<JournalRecord> batch)
    {
        var stored = database.Write(sql =>
        {
            var head = Head.Read(sql);
            if (_inDoubt is [.., var last] && table.EndsARowWith(last))
            {
                return _inDoubt;
            }

            if (_inDoubt is null ? TryCatchUp(head) is null : head.LastId != _at?.LastId)
            {
                // If a failed batch has lost its place to another node's, the sessions here are ones that never came to be.
                (_at, _inDoubt) = (null, null);
                return null;
            }

            if ((_inDoubt ??= tracker.Sequence(batch)) is [.., var newest])
            {
                table.Append(_inDoubt);
                sql.Execute("UPDATE journal_head SET last_id = $1", newest.Id);
            }

            return _inDoubt;
        });
        _inDoubt = null;
        Note(stored ?? []);
        return stored is not null;
    }

    private void Note(IReadOnlyList<JournalRecord> records)
    {
        if (records.Count > 0)
        {
            index.Add(records);
            (_at, Applied) = (_at! with { LastId = records[^1].Id }, Applied + records.Count);
        }
    }

    /// <summary>The last record, the last that the stored index covers, and the last that may have been deleted.</summary>
    private sealed record Head(long LastId, long SealedThrough, long PurgedThrough)
    {
        public static Head Read(Sql sql) =>
            sql.Query("SELECT * FROM journal_head", row => new Head(row.GetInt64(0), row.GetInt64(1), row.GetInt64(2)))[0];
    }
}
