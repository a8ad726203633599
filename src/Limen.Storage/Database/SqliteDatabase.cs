using System.Collections.Concurrent;
using System.Diagnostics;
using Limen.Core;
using Limen.Core.Operations;
using Microsoft.Data.Sqlite;

namespace Limen.Storage.Database;

/// <summary>
/// One SQLite file in write-ahead mode: one writer, whose commits are flushed to disk, and readers that do not wait for it.
/// Every failure leaves as a <see cref="StorageUnavailableException"/>.
/// </summary>
internal sealed class SqliteDatabase : IDisposable
{
    private const int MaxIdleReaders = 4;
    private const int LogSizeLimit = 64 << 20;

    private static readonly TimeSpan NoticeableWait = TimeSpan.FromSeconds(1);

    private readonly string _path;
    private readonly TimeSpan _patience;
    private readonly Lock _writing = new();
    private readonly ConcurrentBag<Sql> _readers = [];
    private readonly Sql _writer;
    private volatile string? _failure;
    private volatile Stopwatch? _waiting;

    /// <param name="path">The file, which is made if it is missing.</param>
    /// <param name="migrations">One script for each version of the schema. A released script never changes.</param>
    /// <param name="patience">How long to wait for another process's write lock.</param>
    /// <param name="pageSize">For a new file.</param>
    public SqliteDatabase(string path, IReadOnlyList<string> migrations, TimeSpan patience, int pageSize)
    {
        (_path, _patience) = (path, patience);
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

    public void Write(Action<Sql> work) => Write(sql =>
    {
        work(sql);
        return true;
    });

    /// <summary>
    /// Runs <paramref name="work"/> in a transaction, which is durable on return and undone if anything throws.
    /// </summary>
    public T Write<T>(Func<Sql, T> work)
    {
        lock (_writing)
        {
            try
            {
                var result = Guard(() => Transact(work));
                _failure = null;
                return result;
            }
            catch (StorageUnavailableException e)
            {
                _failure = e.Message;
                throw;
            }
        }
    }

    /// <summary>How the latest write went. A wait for a lock is told but is no failure, since an import causes one.</summary>
    public HealthCheck Health(string name) =>
        _failure is { } failure ? new(name, false, failure)
        : _waiting?.Elapsed > NoticeableWait ? new(name, true, $"Waiting for {_path}: it is locked by another process.")
        : new(name, true, "working");

    /// <summary>After a failed write, makes one that changes nothing, so that health recovers with nothing to store.</summary>
    public void Recheck()
    {
        if (_failure is not null)
        {
            Write(sql => sql.Execute($"PRAGMA user_version = {sql.Number("PRAGMA user_version")}"));
        }
    }

    /// <summary>Runs <paramref name="work"/> on the writing connection outside a transaction, as some pragmas need.</summary>
    public T Exclusive<T>(Func<Sql, T> work)
    {
        lock (_writing)
        {
            return Guard(() => work(_writer));
        }
    }

    /// <summary>Keep it short: while a statement reads, the write-ahead log cannot be emptied.</summary>
    public T Read<T>(Func<Sql, T> work) => Guard(() =>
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

    public void Dispose()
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

    private T Transact<T>(Func<Sql, T> work)
    {
        try
        {
            _waiting = Stopwatch.StartNew();
            _writer.Execute("BEGIN IMMEDIATE");
            _waiting = null;
            var result = work(_writer);
            _writer.Execute("COMMIT");
            return result;
        }
        finally
        {
            _waiting = null;
            _writer.RollBack();
        }
    }

    // SQLite gives its log files the mode of the database. The file is not opened if it exists, because closing any
    // descriptor of a file drops all of this process's locks on it.
    private void CreatePrivately()
    {
        if (!File.Exists(_path))
        {
            DataDirectory.OpenPrivate(_path, FileMode.OpenOrCreate, FileShare.ReadWrite).Dispose();
        }
    }

    private Sql Connect()
    {
        var settings = new SqliteConnectionStringBuilder { DataSource = _path, Pooling = false, DefaultTimeout = 1 };
        var connection = new SqliteConnection(settings.ToString());
        connection.Open();
        var sql = new Sql(connection);
        sql.Execute($"PRAGMA busy_timeout = {(int)_patience.TotalMilliseconds}");
        return sql;
    }

    private void Migrate(IReadOnlyList<string> migrations, int pageSize)
    {
        var version = Exclusive(sql => sql.Number("PRAGMA user_version"));
        if (version > migrations.Count)
        {
            throw new OperatorException(
                $"{_path} was written by a newer release of Limen and was left untouched; run that release.");
        }

        var layout = version == 0 ? $"PRAGMA page_size = {pageSize}; PRAGMA auto_vacuum = INCREMENTAL;" : "";
        Exclusive(sql => sql.Execute(
            $"{layout} PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; PRAGMA journal_size_limit = {LogSizeLimit}"));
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
                SQLitePCL.raw.SQLITE_BUSY or SQLitePCL.raw.SQLITE_LOCKED => "it is locked by another process",
                SQLitePCL.raw.SQLITE_FULL => "the disk is full",
                SQLitePCL.raw.SQLITE_READONLY or SQLitePCL.raw.SQLITE_CANTOPEN => "this user may not write to it",
                SQLitePCL.raw.SQLITE_CORRUPT or SQLitePCL.raw.SQLITE_NOTADB => "it is damaged, or is not a database",
                _ => e.Message.TrimEnd('.'),
            };
            throw new StorageUnavailableException($"Cannot use {_path}: {cause}.", e);
        }
    }
}
