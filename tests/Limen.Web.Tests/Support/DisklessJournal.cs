using Limen.Core;
using Limen.Core.Journal;

namespace Limen.Web.Tests.Support;

/// <summary>A journal whose database is gone: it keeps nothing and cannot be read.</summary>
internal sealed class DisklessJournal : IJournal
{
    public bool IsWritable => false;

    public void WaitForRoom() { }

    public void Append(JournalRecord record, Action? onDurable = null) { }

    public Task<bool> FlushAsync() => Task.FromResult(false);

    public IEnumerable<JournalRecord> Find(HistoryKey key, DateTime since, long beforeId) => throw Failure();

    public IEnumerable<JournalRecord> Before(long id, DateTime since) => Find(default, since, id);

    public JournalRecord? Find(long id) => throw Failure();

    private static StorageUnavailableException Failure() => new("The disk is not available.");
}
