namespace Limen.Core.Sessions;

/// <summary>How long sessions last without news, and how many there may be.</summary>
public sealed record SessionLimits
{
    /// <summary>How long a login counts as a session when no accounting follows.</summary>
    public TimeSpan WithoutAccounting { get; init; } = TimeSpan.FromHours(1);

    /// <summary>How long a session lasts after its latest packet.</summary>
    public TimeSpan Silence { get; init; } = TimeSpan.FromDays(5);

    /// <summary>Beyond this the longest-silent session is ended, so that a device gone wild cannot use up the memory.</summary>
    public int MaxLive { get; init; } = 2_000_000;

    /// <summary>How long an ended session stays in memory, so that its late packets do not look like a new one.</summary>
    public TimeSpan Remembered { get; init; } = TimeSpan.FromHours(1);

    /// <summary>How many ended sessions stay in memory.</summary>
    public int MaxRemembered { get; init; } = 50_000;
}
