namespace Limen.Core.Forwarding;

/// <summary>A place in both sources of events: the id of a journal record, and that of an audit record.</summary>
public readonly record struct Position(long Journal, long Audit);

/// <summary>How far a receiver has been served. Times are in UTC.</summary>
/// <param name="Position">It needs nothing up to here.</param>
public sealed record Progress(Position Position)
{
    public DateTime? DeliveredAt { get; init; }

    /// <summary>The time of the event that is next, while one is known to wait.</summary>
    public DateTime? WaitingSince { get; init; }

    /// <summary>Why the latest try failed; null once one has worked.</summary>
    public string? Error { get; init; }

    /// <summary>When it was last found that the log had been purged of records which it had not been sent.</summary>
    public DateTime? GapAt { get; init; }

    /// <summary>The same in words, for lists and for health.</summary>
    public string Describe() =>
        (Error, WaitingSince, DeliveredAt) switch
        {
            ({ } error, { } since, _) => $"failing: {error}; events wait since {since:u}",
            ({ } error, _, _) => $"failing: {error}",
            (_, { } since, _) => $"sending the events since {since:u}",
            (_, _, { } at) => $"last delivery at {at:u}",
            _ => "nothing sent yet",
        }
        + (GapAt is { } gap ? $"; the log was purged of unsent records, noticed at {gap:u}" : "");
}
