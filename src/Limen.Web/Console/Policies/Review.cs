using Limen.Core.Configuration;

namespace Limen.Web.Console.Policies;

/// <summary>What is shown before a draft is saved or a rollback made.</summary>
/// <param name="Differences">What would change.</param>
/// <param name="Version">Sent back with the consent, which is for this very change.</param>
internal sealed record Review(IReadOnlyList<ConfigDifference> Differences, string Version)
{
    /// <summary>The revision to return to; null for a draft.</summary>
    public long? Revision { get; init; }

    /// <summary>Why it cannot be done.</summary>
    public string? Obstacle { get; init; }

    public IReadOnlyList<Problem> Warnings { get; init; } = [];

    public Rehearsal? Replay { get; init; }
}
