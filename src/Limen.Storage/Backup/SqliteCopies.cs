using Limen.Core.Audit;
using Limen.Storage.Configuration;
using Limen.Storage.Database;
using Limen.Storage.Monitoring;
using Microsoft.Data.Sqlite;

namespace Limen.Storage.Backup;

/// <summary>The databases' part in a backup.</summary>
internal static class SqliteCopies
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    /// <summary>
    /// Puts both databases into <paramref name="copy"/> as SQLite files. The configuration goes second, so that it has every
    /// revision of the policy that the log speaks of.
    /// </summary>
    public static void Make(DataDirectory source, DataDirectory copy, CancellationToken stop)
    {
        if (source.Database.IsShared)
        {
            CopyShared(source.Database, copy, stop);
            return;
        }

        if (File.Exists(source.MonitoringDatabase))
        {
            Copy(source.MonitoringDatabase, copy.MonitoringDatabase, stop);
        }

        Copy(source.ConfigDatabase, copy.ConfigDatabase, stop);
    }

    /// <summary>Checks the schema and the sealing key, and adds an audit record, without loading the configuration.</summary>
    public static void CheckAndAudit(DataDirectory directory, AuditRecord record, bool isChange)
    {
        using var database = ConfigSchema.Open(directory);
        SecretSealer.Open(directory.SealingKey, database);
        database.Write(sql => AuditLog.Insert(sql, record, isChange));
    }

    private static void CopyShared(DatabaseUrl url, DataDirectory copy, CancellationToken stop)
    {
        using var shared = new PostgresDatabase(url, WriteLock.Configuration, Patience);
        using var config = ConfigSchema.OpenFile(copy.ConfigDatabase);
        using var monitoring = MonitoringSchema.OpenFile(copy.MonitoringDatabase, Patience);
        shared.ReadAtOnce(source => Array.ForEach([config, monitoring], file => file.Write(target =>
        {
            foreach (var table in TableCopy.SharedTables(target))
            {
                stop.ThrowIfCancellationRequested();
                Disk.NeedRoom(copy.Path, source.Number($"SELECT pg_table_size('{table}')"));
                target.Execute($"DELETE FROM {table}");
                TableCopy.Copy(source, target, table);
            }
        })));
    }

    // VACUUM INTO reads in one transaction, which holds up no writer. The copy is thus what a power cut at that moment would
    // have left, a state from which the journal, its checkpoint and its index are made to start. Deleted rows are left behind.
    private static void Copy(string from, string to, CancellationToken stop)
    {
        var settings = new SqliteConnectionStringBuilder { DataSource = from, Mode = SqliteOpenMode.ReadWrite, Pooling = false };
        var connection = new SqliteConnection(settings.ToString());
        using var sql = new SqliteSql(connection);
        try
        {
            connection.Open();
            var pages = sql.Number("PRAGMA page_count") - sql.Number("PRAGMA freelist_count");
            Disk.NeedRoom(Path.GetDirectoryName(from)!, pages * sql.Number("PRAGMA page_size"));
            DataDirectory.OpenPrivate(to, FileMode.CreateNew, FileShare.None).Dispose();
            using var interruption = stop.Register(() => SQLitePCL.raw.sqlite3_interrupt(connection.Handle));
            stop.ThrowIfCancellationRequested();
            sql.Execute("VACUUM INTO $1", to);
        }
        catch (SqliteException e)
        {
            stop.ThrowIfCancellationRequested();
            throw new Core.OperatorException($"Cannot copy {from}: {e.Message}", e);
        }
    }
}
