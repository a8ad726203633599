namespace Limen.Core.Operations;

/// <summary>
/// The system's clock without its jumps. When that clock jumps, this one goes on by elapsed time, so a jump that is undone
/// leaves no trace. One that lasts is taken as a correction and followed in one step, which ages nothing: see
/// <see cref="Ageing"/>. Timers and elapsed times are the system's.
/// </summary>
public sealed class SteadyClock(TimeProvider system) : TimeProvider, IStatusSource
{
    /// <summary>A change of up to this much is ordinary timekeeping, and is followed at once.</summary>
    public static readonly TimeSpan Tolerance = TimeSpan.FromSeconds(30);

    /// <summary>How long a jump must last: enough for a time service to mend its mistake.</summary>
    public static readonly TimeSpan Probation = TimeSpan.FromMinutes(10);

    /// <summary>Within this of what was expected, a reading takes no lock.</summary>
    private static readonly TimeSpan Jitter = TimeSpan.FromSeconds(1);

    private readonly Lock _gate = new();
    private readonly List<(long At, TimeSpan Size)> _forwardSteps = [];
    private volatile Course _course = new(system.GetUtcNow(), system.GetTimestamp(), TimeSpan.Zero, null);

    public override TimeZoneInfo LocalTimeZone => system.LocalTimeZone;

    public override long TimestampFrequency => system.TimestampFrequency;

    public override long GetTimestamp() => system.GetTimestamp();

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
        system.CreateTimer(callback, state, dueTime, period);

    public override DateTimeOffset GetUtcNow() => Read().Now;

    public IEnumerable<HealthCheck> Health()
    {
        Read();
        yield return new("clock", true, _course.Jump is { Size: var size }
            ? $"The system's clock jumped {(size > TimeSpan.Zero ? "ahead" : "back")} by {size.Duration().TotalSeconds:F0} s. "
                + $"Limen keeps its own time, and follows if the jump lasts {Probation.TotalMinutes} minutes."
            : "working");
    }

    public IEnumerable<Metric> Metrics() =>
    [
        new("limen_clock_offset_seconds", "How far the system's clock is ahead of Limen's.", MetricKind.Gauge,
            Math.Round((system.GetUtcNow() - GetUtcNow()).TotalSeconds)),
    ];

    /// <summary>The time, and the sum of the steps that it has taken.</summary>
    internal (DateTimeOffset Now, TimeSpan Stepped) Read()
    {
        var (course, wall) = (_course, system.GetUtcNow());
        return course.Jump is null && (wall - course.Time - GetElapsedTime(course.At)).Duration() < Jitter
            ? (wall, course.Stepped)
            : Reconsider();
    }

    internal DateTimeOffset Cutoff(TimeSpan age)
    {
        lock (_gate)
        {
            return _forwardSteps.Aggregate(
                Read().Now - age, (cutoff, step) => GetElapsedTime(step.At) < age ? cutoff - step.Size : cutoff);
        }
    }

    private (DateTimeOffset Now, TimeSpan Stepped) Reconsider()
    {
        lock (_gate)
        {
            var (course, wall, at) = (_course, system.GetUtcNow(), GetTimestamp());
            var own = course.Time + GetElapsedTime(course.At, at);
            var offset = wall - own;
            if (offset.Duration() <= Tolerance)
            {
                _course = new(wall, at, course.Stepped, null);
            }
            else if (course.Jump is not { } jump || (offset - jump.Size).Duration() > Tolerance)
            {
                _course = course with { Jump = (at, offset) };
            }
            else if (GetElapsedTime(jump.At, at) >= Probation)
            {
                _course = new(wall, at, course.Stepped + offset, null);
                if (offset > TimeSpan.Zero)
                {
                    _forwardSteps.Add((at, offset));
                }
            }

            return (_course.Jump is null ? wall : own, _course.Stepped);
        }
    }

    /// <summary>It was <paramref name="Time"/> at the timestamp <paramref name="At"/>. A jump here is on probation.</summary>
    private sealed record Course(DateTimeOffset Time, long At, TimeSpan Stepped, (long At, TimeSpan Size)? Jump);
}
