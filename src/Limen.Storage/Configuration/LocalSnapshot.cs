using Limen.Storage.Database;

namespace Limen.Storage.Configuration;

/// <summary>A node's own copy of the shared configuration, from which it starts while the database is away.</summary>
internal sealed class LocalSnapshot(DataDirectory directory) : IDisposable
{
    private const string Newest = "SELECT max(revision) FROM config";
    private const string Proof = "SELECT proof FROM sealing";

    private long? _revision;

    public SqliteDatabase Database { get; } = ConfigSchema.OpenFile(directory.Snapshot);

    public bool IsEmpty => Database.Read(sql => sql.Scalar(Proof)) is null;

    /// <summary>Brings the copy up to date, whole or not at all, unless it is known to have this revision.</summary>
    public void Update(PostgresDatabase shared, long revision)
    {
        if (_revision == revision)
        {
            return;
        }

        shared.ReadAtOnce(source => Database.Write(copy =>
        {
            // Another installation's, or this one's from before its database was restored.
            if (!Equals(source.Scalar(Proof), copy.Scalar(Proof)) || source.Number(Newest) < copy.Number(Newest))
            {
                copy.Execute("DELETE FROM config; DELETE FROM sealing");
                TableCopy.Copy(source, copy, "sealing");
            }

            TableCopy.Copy(source, copy, "config", $"WHERE revision > {copy.Number(Newest)}", replace: true);
            copy.Execute("DELETE FROM history");
            TableCopy.Copy(source, copy, "history", "WHERE number = (SELECT max(number) FROM history)");
        }));
        _revision = revision;
    }

    public void Dispose() => Database.Dispose();
}
