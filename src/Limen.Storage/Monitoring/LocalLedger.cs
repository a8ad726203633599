using Limen.Core.Journal;
using Limen.Core.Sessions;

namespace Limen.Storage.Monitoring;

/// <summary>The ledger of a lone server, whose records have changed the sessions before they are stored.</summary>
internal sealed class LocalLedger(
    JournalTable table, HistoryIndex index, Checkpoints checkpoints, SessionTracker tracker) : ILedger
{
    public bool IsShared => false;

    public long Applied { get; private set; }

    public void Load()
    {
        index.Load(maySeal: true);
        Applied = checkpoints.Restore(tracker, table);
    }

    public void Store(List<JournalRecord> batch)
    {
        table.Append(batch);
        index.Add(batch);
        Applied += batch.Count;
    }

    public void Tidy() => index.SealIfFull();

    public SessionCheckpoint Checkpoint() => tracker.Checkpoint();

    public void AnnouncePurge(long throughId)
    {
        // Nobody else reads on from where they were.
    }
}
