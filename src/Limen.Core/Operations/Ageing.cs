namespace Limen.Core.Operations;

/// <summary>Tells age by the time that has passed, whatever steps a <see cref="SteadyClock"/> took meanwhile.</summary>
public static class Ageing
{
    /// <summary>Whatever bears an earlier time than this is older than <paramref name="age"/>.</summary>
    public static DateTime Cutoff(this TimeProvider time, TimeSpan age) =>
        (time is SteadyClock steady ? steady.Cutoff(age) : time.GetUtcNow() - age).UtcDateTime;

    /// <summary>The time, and the sum of the steps that the clock has taken.</summary>
    public static (DateTimeOffset Now, TimeSpan Stepped) ReadWithSteps(this TimeProvider time) =>
        time is SteadyClock steady ? steady.Read() : (time.GetUtcNow(), TimeSpan.Zero);
}
