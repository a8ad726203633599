using System.Security.Cryptography;
using System.Text.Json;
using Limen.Core;
using Limen.Core.Configuration;
using Limen.Storage.Configuration;
using Limen.Storage.Database;
using Limen.Storage.Monitoring;

namespace Limen.Storage;

/// <summary>A look at an installation that makes no file and migrates no schema, also beside a running server.</summary>
public sealed class Examination
{
    /// <summary>Reading through a larger file would take long, and keep its write-ahead log from being emptied.</summary>
    private const long MaxVerifiedBytes = 256_000_000;

    private Examination(DataDirectory directory) => Directory = directory;

    public DataDirectory Directory { get; }

    /// <summary>Null if the directory names it in a way that cannot be read.</summary>
    public DatabaseUrl? Database { get; private set; }

    /// <summary>The first thing that would stop a server from using the database.</summary>
    public Exception? Problem { get; private set; }

    public bool IsEmpty { get; private set; }

    /// <summary>Whether a migration is due.</summary>
    public bool IsOutdated { get; private set; }

    /// <summary>Null if it cannot be read.</summary>
    public ConfigSnapshot? Config { get; private set; }

    public DateTime? NewestRecord { get; private set; }

    /// <summary>Reads what can be read. A failure is kept in <see cref="Problem"/>.</summary>
    public static Examination Of(string path, DatabaseUrl? database)
    {
        var examination = new Examination(DataDirectory.At(path).On(database));
        try
        {
            examination.Examine();
        }
        catch (Exception e) when (e is OperatorException or IOException or UnauthorizedAccessException)
        {
            examination.Problem = e;
        }
        catch (Exception e) when (e is JsonException or CryptographicException or FormatException or InvalidDataException)
        {
            examination.Problem = new OperatorException($"{examination.Database} holds a damaged object; restore a backup.", e);
        }

        return examination;
    }

    /// <summary>Whether a server has the directory now.</summary>
    public bool IsServing() => Directory.IsLocked();

    private void Examine()
    {
        Database = Directory.Database;
        Directory.RefuseIfRestoring();
        if (Database.IsShared)
        {
            ExamineShared(Database);
            return;
        }

        IsEmpty = !File.Exists(Directory.ConfigDatabase);
        Config = IsEmpty ? ConfigSnapshot.Empty : null;
        ExamineFile(Directory.ConfigDatabase, ConfigSchema.Migrations, ReadConfig);
        ExamineFile(Directory.MonitoringDatabase, MonitoringSchema.Migrations, ReadJournal);
    }

    private void ExamineShared(DatabaseUrl url)
    {
        using var database = new PostgresDatabase(url, WriteLock.Configuration, TimeSpan.FromSeconds(3)) { Migrates = false };
        var version = database.Read(database.Version);
        IsOutdated = version > 0 && version < PostgresSchema.Migrations.Count;
        if (database.Read(sql => sql.Scalar("SHOW transaction_read_only")) is "on")
        {
            throw new OperatorException($"{url} is a standby or read-only; name the primary server in the URL.");
        }

        if (version > 0)
        {
            ReadJournal(database);
            ReadConfig(database);
        }
        else
        {
            (IsEmpty, Config) = (true, ConfigSnapshot.Empty);
            if (database.Read(sql => sql.Scalar("SELECT has_database_privilege(current_database(), 'CREATE')")) is false)
            {
                throw new OperatorException($"The user of {url} may not create Limen's schema; make it the database's owner.");
            }
        }

        if (IsEmpty && File.Exists(Directory.ConfigDatabase))
        {
            throw new OperatorException(
                $"{Directory.Path} holds an installation on SQLite, and {url} is empty; move the data with 'storage move'.");
        }
    }

    private void ExamineFile(string path, IReadOnlyList<string> migrations, Action<SqlDatabase> read)
    {
        if (!File.Exists(path))
        {
            return;
        }

        using var database = SqliteDatabase.OpenToRead(path);
        var version = database.Version(migrations);
        if (new FileInfo(path).Length <= MaxVerifiedBytes
            && database.Read(sql => sql.Scalar("PRAGMA quick_check(1)")) is not "ok")
        {
            throw new OperatorException($"{path} is damaged; restore a backup into an empty directory.");
        }

        IsOutdated |= version < migrations.Count;
        if (version > 0)
        {
            read(database);
        }
    }

    private void ReadConfig(SqlDatabase database) => Config = database.Read(sql =>
    {
        IsEmpty = sql.Number("SELECT count(*) FROM sealing") == 0;
        if (IsEmpty)
        {
            return ConfigSnapshot.Empty;
        }

        var json = new EntityJson(SecretSealer.Check(Directory.SealingKey, database, sql));
        return ConfigSnapshot.Of(sql.Query(
            "SELECT kind, body FROM config WHERE body IS NOT NULL",
            row => json.Read(ConfigStore.KindOf(row.GetString(0), database), row.GetString(1))));
    });

    private void ReadJournal(SqlDatabase database)
    {
        var journal = new JournalTable(database);
        NewestRecord = journal.Find(journal.LastRowThrough(long.MaxValue))?.At;
    }
}
