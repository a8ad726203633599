namespace Limen.Core.Journal;

/// <summary>The only writer of operational data, and the way to read it back.</summary>
public interface IJournal
{
    /// <summary>False while storage is failing: a record appended now may be lost.</summary>
    bool IsWritable { get; }

    /// <summary>Blocks while the queue is full and draining, which slows intake instead of dropping records.</summary>
    void WaitForRoom();

    /// <summary>
    /// Queues a record without blocking. Ids must rise. <paramref name="onDurable"/> runs on the writer's thread once the
    /// record is flushed to disk, and never if it is not.
    /// </summary>
    void Append(JournalRecord record, Action? onDurable = null);

    /// <summary>Waits until all that was appended before the call is durable and readable. False if storage is failing.</summary>
    Task<bool> FlushAsync();

    /// <summary>The records filed under a key since a time, newest first. They are read as they are asked for.</summary>
    /// <exception cref="StorageUnavailableException">The database cannot be read.</exception>
    IEnumerable<JournalRecord> Find(HistoryKey key, DateTime since, long beforeId = long.MaxValue);

    /// <summary>All records with ids below this one since a time, newest first. They are read as they are asked for.</summary>
    IEnumerable<JournalRecord> Before(long id, DateTime since);

    /// <summary>The record with this id, unless it was purged.</summary>
    JournalRecord? Find(long id);
}
