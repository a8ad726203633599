using Limen.Core.Collections;
using Limen.Core.Posture;

namespace Limen.Core.Profiling;

/// <summary>An endpoint of one class began to speak like one of another. It stays until an operator clears it.</summary>
public sealed record Suspicion(string Was, string SpeaksLike, DateTime At);

/// <summary>What the network has shown of an endpoint, as opposed to what an operator has said of it.</summary>
public sealed record Findings
{
    /// <summary>In order of name.</summary>
    public ValueList<Clue> Clues { get; init; }

    public Suspicion? Spoofing { get; init; }

    /// <summary>The latest from each source, oldest first.</summary>
    public ValueList<PostureReport> Reports { get; init; }

    /// <summary>To within a day. It is kept up only for endpoints that are not enrolled, which are purged by it.</summary>
    public DateTime LastSeen { get; init; }
}
