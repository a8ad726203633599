using System.Diagnostics;

namespace Limen.Bench.Measuring;

/// <summary>Times single calls.</summary>
internal static class Timing
{
    /// <summary>
    /// The median milliseconds of each call. They take turns, so that a slow spell of the machine hits all alike.
    /// </summary>
    public static async Task<double[]> MediansAsync(int repeats, params Func<int, Task>[] calls)
    {
        var samples = Array.ConvertAll(calls, _ => new List<double>());
        for (var round = 0; round < 2 * repeats; round++)
        {
            foreach (var (index, call) in calls.Index())
            {
                var began = Stopwatch.GetTimestamp();
                await call(round);
                samples[index].Add(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
            }
        }

        // The first half warms up.
        return Array.ConvertAll(samples, times => Median(times.Skip(repeats)));
    }

    public static double Median(IEnumerable<double> figures)
    {
        var sorted = figures.Order().ToList();
        return sorted[sorted.Count / 2];
    }
}
