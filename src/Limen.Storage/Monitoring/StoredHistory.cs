using Limen.Core.Journal;
using Limen.Storage.Database;

namespace Limen.Storage.Monitoring;

/// <summary>Reads the journal from outside the server, which may be running.</summary>
public sealed class StoredHistory(DataDirectory directory) : IDisposable
{
    private readonly SqlDatabase _database = MonitoringSchema.Open(directory, TimeSpan.FromSeconds(30));
    private HistoryIndex? _index;

    /// <summary>The records that may be filed under a key, newest first. Keys can collide, so test what comes.</summary>
    public IEnumerable<JournalRecord> About(HistoryKey key)
    {
        var table = new JournalTable(_database);

        if (_index is null)
        {
            (_index = new(_database, table, segmentPostings: int.MaxValue)).Load(maySeal: false);
        }

        return _index.Find(key, 0, long.MaxValue).Select(table.Find).OfType<JournalRecord>();
    }

    public void Dispose() => _database.Dispose();
}
