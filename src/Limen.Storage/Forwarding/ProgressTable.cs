using Limen.Core.Configuration;
using Limen.Core.Forwarding;
using Limen.Core.Journal;
using Limen.Storage.Database;

namespace Limen.Storage.Forwarding;

/// <summary>One row for each receiver, in the configuration's database.</summary>
internal static class ProgressTable
{
    /// <summary>
    /// Makes and drops the rows in the transaction that changes the receivers, before its audit record. A new receiver thus
    /// starts from that moment, whether or not a server runs.
    /// </summary>
    public static void Follow(Sql sql, IEnumerable<Change> changes, DateTime now)
    {
        foreach (var change in changes.Where(change => change.Entity is Receiver))
        {
            if (change.After is null)
            {
                sql.Execute("DELETE FROM forwarding WHERE receiver = $1", Key(change.Entity.Id));
            }
            else if (change.Before is null)
            {
                // On SQLite the journal is in another file, but on this machine, so its ids follow this clock.
                sql.Execute(
                    "INSERT INTO forwarding (receiver, journal_id, audit_id) VALUES ($1, $2, $3)",
                    Key(change.Entity.Id),
                    sql is PostgresSql ? sql.Number("SELECT last_id FROM journal_head") : JournalRecord.IdAt(now) - 1,
                    sql.Number("SELECT max(id) FROM audit"));
            }
        }
    }

    public static Dictionary<Guid, Progress> Read(Sql sql) => sql.Query(
        "SELECT receiver, journal_id, audit_id, delivered_at, waiting_since, gap_at, error FROM forwarding",
        row =>
        {
            var progress = new Progress(new(row.GetInt64(1), row.GetInt64(2)))
            {
                DeliveredAt = Time(3),
                WaitingSince = Time(4),
                GapAt = Time(5),
                Error = row.IsDBNull(6) ? null : row.GetString(6),
            };
            return (new Guid(row.GetFieldValue<byte[]>(0), bigEndian: true), progress);

            DateTime? Time(int column) =>
                row.IsDBNull(column) ? null : DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(column)).UtcDateTime;
        }).ToDictionary();

    /// <summary>
    /// A node that has just lost the duty may still save. That can repeat events but skips none, since it saves only what it
    /// has delivered.
    /// </summary>
    public static void Save(Sql sql, Guid receiver, Progress progress) => sql.Execute(
        """
        UPDATE forwarding SET journal_id = $2, audit_id = $3, delivered_at = $4, waiting_since = $5, gap_at = $6, error = $7
        WHERE receiver = $1
        """,
        Key(receiver),
        progress.Position.Journal,
        progress.Position.Audit,
        Milliseconds(progress.DeliveredAt),
        Milliseconds(progress.WaitingSince),
        Milliseconds(progress.GapAt),
        progress.Error);

    private static byte[] Key(Guid receiver) => receiver.ToByteArray(bigEndian: true);

    private static long? Milliseconds(DateTime? time) => (long?)(time - DateTime.UnixEpoch)?.TotalMilliseconds;
}
