using Limen.Core;
using Limen.Storage.Configuration;
using Limen.Storage.Database;
using Limen.Storage.Monitoring;

namespace Limen.Storage.Deployment;

/// <summary>Takes an installation from SQLite to PostgreSQL, whole or not at all.</summary>
public static class StorageMove
{
    /// <summary>What the SQLite files are called afterwards, so that no command uses them by mistake.</summary>
    public const string MovedSuffix = ".moved";

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    /// <summary>Copies every table, reads it back and compares it. Returns each table's number of rows.</summary>
    /// <exception cref="OperatorException">Nothing was moved.</exception>
    public static IReadOnlyList<(string Table, long Rows)> Run(DataDirectory directory, DatabaseUrl url)
    {
        using var held = directory.TryLock()
            ?? throw new OperatorException($"A server is running on {directory.Path}; stop it before the move.");
        List<(string, long)> moved = [];
        using (var config = ConfigSchema.OpenFile(directory.ConfigDatabase))
        using (var monitoring = MonitoringSchema.OpenFile(directory.MonitoringDatabase, Patience))
        using (var shared = new PostgresDatabase(url, WriteLock.Configuration, Patience))
        {
            SecretSealer.Open(directory.SealingKey, config);

            // The write lock keeps commands from changing the source until it is out of use.
            config.Write(configSource =>
            {
                shared.Write(target =>
                {
                    if (target.Number("SELECT (SELECT count(*) FROM sealing) + (SELECT last_id FROM journal_head)") > 0)
                    {
                        throw new OperatorException($"{url} holds a Limen installation already; name an empty database.");
                    }

                    moved.AddRange(Copy(configSource, target).Concat(monitoring.Read(source => Copy(source, target))));
                    target.Execute("SELECT setval(pg_get_serial_sequence('audit', 'id'), max(id)) FROM audit");
                    target.Execute(
                        "UPDATE journal_head SET last_id = "
                        + "greatest((SELECT max(last_id) FROM journal), (SELECT through FROM checkpoint))");
                });
                directory.On(url).RememberDatabase();
            });
        }

        foreach (var file in new[] { directory.ConfigDatabase, directory.MonitoringDatabase })
        {
            File.Move(file, file + MovedSuffix, overwrite: true);
        }

        return moved;
    }

    private static List<(string Table, long Rows)> Copy(Sql source, Sql target) =>
        TableCopy.SharedTables(source).ConvertAll(table => Copy(source, target, table));

    private static (string Table, long Rows) Copy(Sql source, Sql target, string table)
    {
        target.Execute($"DELETE FROM {table}");
        TableCopy.Copy(source, target, table);
        var digest = TableCopy.Digest(source, table);
        return digest == TableCopy.Digest(target, table)
            ? (table, digest.Rows)
            : throw new OperatorException($"The table {table} reads back differently from PostgreSQL, so nothing was moved.");
    }
}
