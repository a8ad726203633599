using Limen.Core.Journal;
using Limen.Storage.Database;
using Limen.Storage.Records;

namespace Limen.Storage.Monitoring;

/// <summary>The journal's rows. Reads go a few rows at a time, so that no reader holds up the write-ahead log.</summary>
internal sealed class JournalTable(SqlDatabase database)
{
    /// <summary>A row is closed at this size: reading one record reads its whole row.</summary>
    private const int RowBytes = 30_000;

    private const int RowsAtOnce = 64;

    private readonly FieldWriter _writer = new();

    /// <summary>Stores the records in one durable transaction. For one thread only.</summary>
    public void Append(List<JournalRecord> records) => database.Write(sql =>
    {
        for (var i = 0; i < records.Count; i++)
        {
            RecordCodec.Write(_writer, records[i]);
            if (_writer.Length >= RowBytes || i == records.Count - 1)
            {
                // A commit that was reported as failed may have reached the disk all the same, and is then repeated.
                sql.Execute(
                    "INSERT INTO journal VALUES ($1, $2) ON CONFLICT (last_id) DO UPDATE SET records = $2",
                    records[i].Id,
                    _writer.Take());
            }
        }
    });

    /// <summary>Whether this very record was stored, as the last of a batch. For the thread that appends.</summary>
    public bool EndsARowWith(JournalRecord record)
    {
        var row = (byte[]?)database.Read(sql => sql.Scalar("SELECT records FROM journal WHERE last_id = $1", record.Id));
        RecordCodec.Write(_writer, record);
        return row.AsSpan().EndsWith(_writer.Take());
    }

    public JournalRecord? Find(long id) =>
        database.Read(sql =>
            sql.Scalar("SELECT records FROM journal WHERE last_id >= $1 ORDER BY last_id LIMIT 1", id)) is byte[] row
            ? RecordCodec.Read(row, id, id).FirstOrDefault()
            : null;

    /// <summary>The records with ids above <paramref name="id"/>, oldest first.</summary>
    public IEnumerable<JournalRecord> After(long id, long throughId = long.MaxValue)
    {
        while (id < throughId && Rows(id, throughId) is { Count: > 0 } rows)
        {
            foreach (var record in rows.SelectMany(row => RecordCodec.Read(row.Records, id + 1, long.MaxValue)))
            {
                yield return record;
            }

            id = rows[^1].LastId;
        }
    }

    /// <summary>The records with ids below <paramref name="id"/> and from <paramref name="firstId"/> on, newest first.</summary>
    public IEnumerable<JournalRecord> Before(long id, long firstId)
    {
        const string Older =
            "SELECT last_id, records FROM journal WHERE last_id <= $1 AND last_id >= $2 ORDER BY last_id DESC LIMIT $3";
        var through = (long?)database.Read(sql => sql.Scalar("SELECT min(last_id) FROM journal WHERE last_id >= $1", id)) ?? id;

        // Few at first, since a page needs no more.
        for (var count = 2; database.Read(sql => sql.Query(Older, ReadRow, through, firstId, count)) is [.., var last] rows;)
        {
            foreach (var record in rows.SelectMany(row => RecordCodec.Read(row.Records, firstId, id - 1).Reverse()))
            {
                yield return record;
            }

            (through, count) = (last.LastId - 1, Math.Min(2 * count, RowsAtOnce));
        }
    }

    /// <summary>Deletes some of the rows that hold only records up to this id. False once there are none left.</summary>
    public bool DeleteSome(long throughId) => database.Write(sql =>
    {
        sql.Execute("UPDATE journal_purged SET through = $1 WHERE through < $1", throughId);
        return sql.Execute(
            "DELETE FROM journal WHERE last_id IN (SELECT last_id FROM journal WHERE last_id <= $1 ORDER BY last_id LIMIT $2)",
            throughId,
            4 * RowsAtOnce) > 0;
    });

    /// <summary>The newest record that was deleted, or is about to be.</summary>
    public long PurgedThrough() => database.Read(sql => sql.Number("SELECT through FROM journal_purged"));

    /// <summary>The id that ends the newest row at or below <paramref name="id"/>; zero if there is none.</summary>
    public long LastRowThrough(long id) =>
        database.Read(sql => sql.Number("SELECT max(last_id) FROM journal WHERE last_id <= $1", id));

    private static (long LastId, byte[] Records) ReadRow(System.Data.Common.DbDataReader row) =>
        (row.GetInt64(0), (byte[])row.GetValue(1));

    private List<(long LastId, byte[] Records)> Rows(long afterId, long throughId) => database.Read(sql => sql.Query(
        "SELECT last_id, records FROM journal WHERE last_id > $1 AND last_id <= $2 ORDER BY last_id LIMIT $3",
        ReadRow,
        afterId,
        throughId,
        RowsAtOnce));
}
