using System.Diagnostics;
using Limen.Core;
using Limen.Core.Operations;

namespace Limen.Storage.Database;

/// <summary>
/// A database with one writer at a time among all processes, whose commits are flushed to disk, and readers that do not wait
/// for it. Every failure leaves as a <see cref="StorageUnavailableException"/>.
/// </summary>
internal abstract class SqlDatabase(string name) : IDisposable
{
    protected const string Locked = "it is locked by another process";

    private static readonly TimeSpan NoticeableWait = TimeSpan.FromSeconds(1);

    private volatile string? _failure;
    private volatile Stopwatch? _waiting;

    /// <summary>The file or the URL, for messages.</summary>
    public string Name => name;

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
        try
        {
            var result = Transact(work);
            _failure = null;
            return result;
        }
        catch (StorageUnavailableException e)
        {
            _failure = e.Message;
            throw;
        }
    }

    /// <summary>Keep it short: while a statement reads, SQLite's write-ahead log cannot be emptied.</summary>
    public abstract T Read<T>(Func<Sql, T> work);

    /// <summary>Runs a series of writes that no other process may interleave with its own such series.</summary>
    public abstract void WriteAlone(Action writes);

    /// <summary>How the latest write went. A wait for a lock is told but is no failure, since an import causes one.</summary>
    public HealthCheck Health(string part) =>
        _failure is { } failure ? new(part, false, failure)
        : _waiting?.Elapsed > NoticeableWait ? new(part, true, $"Waiting for {name}: {Locked}.")
        : new(part, true, "working");

    /// <summary>After a failed write, makes one that changes nothing, so that health recovers with nothing to store.</summary>
    public void Recheck()
    {
        if (_failure is not null)
        {
            Write(Touch);
        }
    }

    public abstract void RebuildIndexes();

    public abstract void RefreshStatistics();

    /// <summary>Frees the room of deleted rows, and returns the size in bytes.</summary>
    public abstract long Shrink();

    public abstract void Dispose();

    protected abstract T Transact<T>(Func<Sql, T> work);

    protected abstract void Touch(Sql sql);

    protected void WaitForLock(Action take)
    {
        try
        {
            _waiting = Stopwatch.StartNew();
            take();
        }
        finally
        {
            _waiting = null;
        }
    }

    protected StorageUnavailableException Unavailable(string cause, Exception inner) =>
        new($"Cannot use {name}: {cause}.", inner);

    protected OperatorException TooNew() =>
        new($"{name} was written by a newer release of Limen and was left untouched; run that release.");
}
