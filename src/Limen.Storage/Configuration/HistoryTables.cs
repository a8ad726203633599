using Limen.Core;
using Limen.Core.Configuration;
using Limen.Storage.Database;

namespace Limen.Storage.Configuration;

/// <summary>For each revision, what its objects were before it. The past is the present with those put back.</summary>
internal static class HistoryTables
{
    public static void Add(Sql sql, Revision revision, IEnumerable<Change> changes, EntityJson json)
    {
        var (number, at, actor, action, summary) = revision;
        sql.Execute(
            "INSERT INTO history VALUES ($1, $2, $3, $4, $5, $6)", number, at.Ticks, actor.Name, actor.Source, action, summary);
        foreach (var change in changes)
        {
            sql.Execute(
                "INSERT INTO former VALUES ($1, $2, $3, $4)",
                number,
                change.Entity.Id.ToByteArray(bigEndian: true),
                EntityKind.Of(change.Entity.GetType()).Key,
                change.Before is null ? null : json.Write(change.Before));
        }

        sql.Execute("DELETE FROM history WHERE number <= $1", number - ConfigHistory.MaxRevisions);
        sql.Execute("DELETE FROM former WHERE number <= $1", number - ConfigHistory.MaxRevisions);
    }

    public static List<Revision> Latest(Sql sql, int most) => sql.Query(
        "SELECT number, at, actor, source, action, summary FROM history ORDER BY number DESC LIMIT $1",
        row => new Revision(
            row.GetInt64(0),
            new(row.GetInt64(1), DateTimeKind.Utc),
            new(row.GetString(2), row.GetString(3)),
            row.GetString(4),
            row.GetString(5)),
        most);

    public static ConfigSnapshot Rewind(Sql sql, ConfigSnapshot config, long revision, Func<string, string, Entity> read)
    {
        var rows = sql.Query(
            """
            SELECT id, kind, body FROM former
            WHERE (number, id) IN (SELECT min(number), id FROM former WHERE number > $1 AND number <= $2 GROUP BY id)
            """,
            row => (
                Id: new Guid(row.GetFieldValue<byte[]>(0), bigEndian: true),
                Former: row.IsDBNull(2) ? null : read(row.GetString(1), row.GetString(2))),
            revision,
            config.PolicyRevision);

        // Asked second, so that rows which another process cleared away meanwhile are not taken for no change.
        var oldest = sql.Number("SELECT min(number) FROM history");
        if (revision < oldest || revision > config.PolicyRevision)
        {
            throw new OperatorException(
                $"There is no revision {revision}: the history holds {oldest} to {config.PolicyRevision}.");
        }

        foreach (var (id, former) in rows)
        {
            // A built-in object that came with an upgrade stays, since this version of the server counts on it.
            config = former is not null ? config.With(former)
                : config.Find(id) is { } added && !BuiltIns.Contains(id) ? config.Without(added)
                : config;
        }

        return config.Numbered(revision);
    }
}
