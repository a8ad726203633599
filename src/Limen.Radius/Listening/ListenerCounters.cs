namespace Limen.Radius;

/// <summary>Something that a listener counts.</summary>
public enum ListenerCounter
{
    /// <summary>Every datagram read.</summary>
    Received,

    /// <summary>Not a RADIUS packet.</summary>
    Malformed,

    /// <summary>From a source that the handler does not know.</summary>
    Strangers,

    /// <summary>Retransmissions dropped because the original was still being worked on.</summary>
    DuplicatesDropped,

    /// <summary>Retransmissions answered from the reply cache.</summary>
    DuplicatesAnswered,

    /// <summary>Dropped because too many requests were waiting or unanswered.</summary>
    Overflowed,

    /// <summary>Answered by the handler.</summary>
    Replied,

    /// <summary>Dropped by the handler.</summary>
    Dropped,

    /// <summary>Replies that could not be sent.</summary>
    SendFailures,

    /// <summary>Exceptions from the handler or the socket.</summary>
    Errors,
}

/// <summary>A listener's totals since it was made.</summary>
public sealed class ListenerCounters
{
    private readonly long[] totals = new long[Enum.GetValues<ListenerCounter>().Length];

    public long this[ListenerCounter counter] => Volatile.Read(ref totals[(int)counter]);

    internal void Add(ListenerCounter counter, int count = 1) => Interlocked.Add(ref totals[(int)counter], count);
}
