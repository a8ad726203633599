using Limen.Core.Sessions;
using Limen.Storage.Database;
using Limen.Storage.Records;

namespace Limen.Storage.Monitoring;

/// <summary>
/// The stored copy of the sessions, from which a start replays the journal. It is written in small transactions, so that
/// accounting never waits long, and counts only once it is whole.
/// </summary>
internal sealed class Checkpoints(SqlDatabase database)
{
    private const int PartBytes = 60_000;
    private const int PartsAtOnce = 8;

    /// <summary>The id of the last record that the stored checkpoint covers.</summary>
    public long Through { get; private set; }

    /// <summary>Sets <see cref="Through"/>, and reads the sessions as they are asked for.</summary>
    public IEnumerable<Session> Load()
    {
        (Through, var first, var last) = database.Read(sql => sql.Query(
            "SELECT through, first_part, last_part FROM checkpoint",
            row => (row.GetInt64(0), row.GetInt64(1), row.GetInt64(2))))[0];
        return Read(first, last);
    }

    /// <summary>Gives the tracker the checkpoint and the records after it, and returns how many those were.</summary>
    public long Restore(SessionTracker tracker, JournalTable journal)
    {
        var (sessions, replayed) = (Load(), 0L);
        tracker.Restore(Through, sessions, journal.After(Through).Select(record =>
        {
            replayed++;
            return record;
        }));
        return replayed;
    }

    /// <summary>Stores it, unless another node has stored a later one.</summary>
    public void Save(SessionCheckpoint checkpoint)
    {
        database.WriteAlone(() =>
        {
            if (database.Read(sql => sql.Number("SELECT through FROM checkpoint")) <= checkpoint.Through)
            {
                Replace(checkpoint);
            }
        });
        Through = checkpoint.Through;
    }

    private void Replace(SessionCheckpoint checkpoint)
    {
        // What an interrupted save left behind goes first, or each retry on a full disk would fill it further.
        var last = database.Read(sql => sql.Number("SELECT last_part FROM checkpoint"));
        DeleteParts(last + 1, long.MaxValue);

        var first = last + 1;
        foreach (var parts in Encode(checkpoint.Sessions).Chunk(PartsAtOnce))
        {
            database.Write(sql =>
                Array.ForEach(parts, part => sql.Execute("INSERT INTO checkpoint_parts VALUES ($1, $2)", ++last, part)));
        }

        database.Write(sql =>
            sql.Execute("UPDATE checkpoint SET through = $1, first_part = $2, last_part = $3", checkpoint.Through, first, last));
        DeleteParts(0, first - 1);
    }

    private static IEnumerable<byte[]> Encode(IReadOnlyList<Session> sessions)
    {
        var writer = new FieldWriter();
        for (var i = 0; i < sessions.Count; i++)
        {
            SessionCodec.Write(writer, sessions[i]);
            if (writer.Length >= PartBytes || i == sessions.Count - 1)
            {
                yield return writer.Take();
            }
        }
    }

    private IEnumerable<Session> Read(long first, long last)
    {
        for (var part = first; part <= last; part++)
        {
            var bytes = (byte[]?)database.Read(sql => sql.Scalar("SELECT sessions FROM checkpoint_parts WHERE part = $1", part))
                ?? throw new InvalidDataException("A part of the checkpoint is missing.");
            for (var reader = new FieldReader(bytes); !reader.AtEnd;)
            {
                yield return SessionCodec.Read(reader);
            }
        }
    }

    private void DeleteParts(long first, long last)
    {
        const string Some =
            "DELETE FROM checkpoint_parts WHERE part IN (SELECT part FROM checkpoint_parts WHERE part BETWEEN $1 AND $2 LIMIT 128)";
        while (database.Write(sql => sql.Execute(Some, first, last)) > 0)
        {
            Thread.Yield();
        }
    }
}
