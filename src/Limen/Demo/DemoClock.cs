namespace Limen.Demo;

/// <summary>A clock that starts in the past and is wound forward to the present. Timers and elapsed times stay real.</summary>
internal sealed class DemoClock(TimeProvider real, TimeSpan behind) : TimeProvider
{
    private long _behind = behind.Ticks;

    public DateTimeOffset Present => real.GetUtcNow();

    public override DateTimeOffset GetUtcNow() => Present.AddTicks(-Volatile.Read(ref _behind));

    /// <summary>It never goes back, nor past the present.</summary>
    public void WindTo(DateTimeOffset time) => Volatile.Write(ref _behind, Math.Clamp((Present - time).Ticks, 0, _behind));
}
