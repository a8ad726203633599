namespace Limen.Core.Journal;

/// <summary>Something that happened. The journal keeps these in order, and the sessions are what follows from them.</summary>
public abstract record JournalRecord
{
    /// <summary>
    /// Rises with every record. It has 16 digits, being the Unix time in microseconds unless the clock went back.
    /// </summary>
    public long Id { get; init; }

    /// <summary>When it happened, in UTC.</summary>
    public DateTime At { get; init; }

    /// <summary>No record made at or after this time has a lower id.</summary>
    public static long IdAt(DateTime time) => (time - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond;

    /// <summary>Adds the keys under which the history can find this record.</summary>
    public virtual void AddKeys(List<HistoryKey> keys) { }
}
