namespace Limen.Core.Attempts;

/// <summary>How many attempts ended one way in one period.</summary>
/// <param name="Start">When the period began, in UTC.</param>
/// <param name="Failure">Their failure reason; null for accepted logins.</param>
/// <param name="Count">How many.</param>
public sealed record LoginTally(DateTime Start, Step? Failure, long Count)
{
    public static readonly TimeSpan Period = TimeSpan.FromMinutes(5);
}

/// <summary>Figures that are kept up as the journal is written, so that asking costs the same however long it is.</summary>
public interface IJournalSummary
{
    /// <summary>The tallies of the periods that end after <paramref name="since"/>, in no order.</summary>
    IReadOnlyList<LoginTally> Tallies(DateTime since);

    /// <summary>When each configured device last sent a packet that was taken, by its id.</summary>
    IReadOnlyDictionary<Guid, DateTime> LastHeard();
}
