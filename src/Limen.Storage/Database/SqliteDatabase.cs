using System.Collections.Concurrent;
using Microsoft.Data.Sqlite;

namespace Limen.Storage.Database;

/// <summary>One SQLite file in write-ahead mode.</summary>
internal sealed class SqliteDatabase : SqlDatabase
{
    private const int MaxIdleReaders = 4;
    private const int LogSizeLimit = 64 << 20;

    private readonly TimeSpan _patience;
    private readonly Lock _writing = new();
    private readonly ConcurrentBag<Sql> _readers = [];
    private readonly SqliteSql _writer;
    private readonly SqliteOpenMode _mode = SqliteOpenMode.ReadWriteCreate;

    /// <param name="path">The file, which is made if it is missing.</param>
    /// <param name="migrations">One script for each version of the schema. A released script never changes.</param>
    /// <param name="patience">How long to wait for another process's write lock.</param>
    /// <param name="pageSize">For a new file.</param>
    public SqliteDatabase(string path, IReadOnlyList<string> migrations, TimeSpan patience, int pageSize) : base(path)
    {
        _patience = patience;
        _writer = Guard(() =>
        {
            CreatePrivately();
            return Connect();
        });
        try
        {
            Migrate(migrations, pageSize);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    // A read-only connection would leave a write-ahead log behind where there was none, and a writing one would empty one that a
    // crash has left.
    private SqliteDatabase(string path) : base(path)
    {
        _patience = TimeSpan.FromSeconds(3);
        _mode = File.Exists($"{path}-wal") ? SqliteOpenMode.ReadOnly : SqliteOpenMode.ReadWrite;
        _writer = Guard(Connect);
    }

    /// <summary>Opens an existing file and leaves its schema as it is.</summary>
    public static SqliteDatabase OpenToRead(string path) => new(path);

    /// <summary>How many of the migrations it has had.</summary>
    /// <exception cref="Core.OperatorException">More than there are.</exception>
    public long Version(IReadOnlyList<string> migrations) =>
        Exclusive(sql => sql.Number("PRAGMA user_version")) is var version && version <= migrations.Count
            ? version
            : throw TooNew();

    /// <summary>Runs <paramref name="work"/> on the writing connection outside a transaction, as some pragmas need.</summary>
    public T Exclusive<T>(Func<Sql, T> work)
    {
        lock (_writing)
        {
            return Guard(() => work(_writer));
        }
    }

    public override T Read<T>(Func<Sql, T> work) => Guard(() =>
    {
        var sql = _readers.TryTake(out var idle) ? idle : Connect();
        try
        {
            return work(sql);
        }
        finally
        {
            if (_readers.Count < MaxIdleReaders)
            {
                _readers.Add(sql);
            }
            else
            {
                sql.Dispose();
            }
        }
    });

    // Only the process that has locked the data directory makes such writes.
    public override void WriteAlone(Action writes) => writes();

    public override void RebuildIndexes() => Write(sql => sql.Execute("REINDEX"));

    public override void RefreshStatistics() => Write(sql => sql.Execute("PRAGMA analysis_limit = 1000; ANALYZE"));

    // A few pages at a time, so that accounting never waits long.
    public override long Shrink()
    {
        for (var free = Exclusive(sql => sql.Number("PRAGMA freelist_count")); free > 0; free -= 512)
        {
            Write(sql => sql.Query("PRAGMA incremental_vacuum(512)", _ => true));
            Thread.Yield();
        }

        return Exclusive(sql =>
        {
            sql.Execute("PRAGMA wal_checkpoint(TRUNCATE)");
            return sql.Number("PRAGMA page_count") * sql.Number("PRAGMA page_size");
        });
    }

    public override void Dispose()
    {
        while (_readers.TryTake(out var reader))
        {
            reader.Dispose();
        }

        lock (_writing)
        {
            _writer.Dispose();
        }
    }

    protected override T Transact<T>(Func<Sql, T> work) => Exclusive(sql =>
    {
        try
        {
            WaitForLock(() => sql.Execute("BEGIN IMMEDIATE"));
            var result = work(sql);
            sql.Execute("COMMIT");
            return result;
        }
        finally
        {
            _writer.RollBack();
        }
    });

    protected override void Touch(Sql sql) => sql.Execute($"PRAGMA user_version = {sql.Number("PRAGMA user_version")}");

    // SQLite gives its log files the mode of the database. The file is not opened if it exists, because closing any
    // descriptor of a file drops all of this process's locks on it.
    private void CreatePrivately()
    {
        if (!File.Exists(Name))
        {
            DataDirectory.OpenPrivate(Name, FileMode.OpenOrCreate, FileShare.ReadWrite).Dispose();
        }
    }

    private SqliteSql Connect()
    {
        var settings = new SqliteConnectionStringBuilder { DataSource = Name, Mode = _mode, Pooling = false, DefaultTimeout = 1 };
        var connection = new SqliteConnection(settings.ToString());
        connection.Open();
        var sql = new SqliteSql(connection);
        sql.Execute($"PRAGMA busy_timeout = {(int)_patience.TotalMilliseconds}");
        return sql;
    }

    private void Migrate(IReadOnlyList<string> migrations, int pageSize)
    {
        var version = Version(migrations);
        var layout = version == 0 ? $"PRAGMA page_size = {pageSize}; PRAGMA auto_vacuum = INCREMENTAL;" : "";
        Exclusive(sql => sql.Execute(
            $"{layout} PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; "
            + $"PRAGMA journal_size_limit = {LogSizeLimit}"));
        if (version < migrations.Count)
        {
            Write(sql =>
            {
                // Read again under the lock: another process may have got here first.
                for (var done = (int)sql.Number("PRAGMA user_version"); done < migrations.Count; done++)
                {
                    sql.Execute($"{migrations[done]}; PRAGMA user_version = {done + 1}");
                }
            });
        }
    }

    private T Guard<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception e) when (e is SqliteException or IOException or UnauthorizedAccessException)
        {
            var cause = (e as SqliteException)?.SqliteErrorCode switch
            {
                SQLitePCL.raw.SQLITE_BUSY or SQLitePCL.raw.SQLITE_LOCKED => Locked,
                SQLitePCL.raw.SQLITE_FULL => "the disk is full",
                SQLitePCL.raw.SQLITE_READONLY or SQLitePCL.raw.SQLITE_CANTOPEN => "this user may not write to it",
                SQLitePCL.raw.SQLITE_CORRUPT or SQLitePCL.raw.SQLITE_NOTADB => "it is damaged, or is not a database",
                _ => e.Message.TrimEnd('.'),
            };
            throw Unavailable(cause, e);
        }
    }
}
