namespace Limen.Core.Journal;

/// <summary>The sorts of record that the history can find. The numbers are stored.</summary>
public enum Topic
{
    /// <summary>Every login attempt and CoA.</summary>
    Attempt = 1,

    /// <summary>Refused logins.</summary>
    Failure = 2,
    EndedSession = 3,
    Deletion = 4,
    EndpointChange = 5,
    SwitchReport = 6,
}

/// <summary>The records of one sort about one thing: the failed logins of a user, say.</summary>
public readonly record struct HistoryKey(Topic Topic, LookupKey Subject)
{
    /// <summary>The same in every process and release.</summary>
    public ulong StableHash() => Subject.StableHash((ulong)Topic);
}
