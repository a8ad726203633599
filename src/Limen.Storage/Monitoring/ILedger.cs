using Limen.Core.Journal;
using Limen.Core.Sessions;

namespace Limen.Storage.Monitoring;

/// <summary>Keeps the stored records, their index and the sessions in memory in step. The journal's batches go here.</summary>
internal interface ILedger
{
    /// <summary>Whether other nodes write too, so that even an empty batch has news to fetch.</summary>
    bool IsShared { get; }

    /// <summary>How many records the sessions have taken in, whoever wrote them.</summary>
    long Applied { get; }

    /// <summary>Rebuilds the sessions and the index from what is stored.</summary>
    void Load();

    /// <summary>Stores a batch durably. After a failure it is called again with the same.</summary>
    void Store(List<JournalRecord> batch);

    /// <summary>Does what can wait until the batch has been acknowledged.</summary>
    void Tidy();

    SessionCheckpoint Checkpoint();

    /// <summary>Called before the records up to this id are deleted.</summary>
    void AnnouncePurge(long throughId);
}
