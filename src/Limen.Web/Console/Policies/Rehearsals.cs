using Limen.Core.Attempts;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Web.Console.Shell;

namespace Limen.Web.Console.Policies;

/// <summary>A replay for a page.</summary>
/// <param name="Days">How far back it was asked to go.</param>
/// <param name="Report">Null if too many others were running.</param>
/// <param name="StoppedAt">If time ran out, how far back it came.</param>
internal sealed record Rehearsal(int Days, WhatIfReport? Report, DateTime? StoppedAt);

/// <summary>Runs the console's replays, few and short enough that live logins keep most of the processor.</summary>
internal sealed class Rehearsals(AttemptLog log, TimeProvider time)
{
    public const int MaxAtOnce = 2;

    private const int DefaultDays = 7, MaxDays = 365;

    /// <summary>Less than a proxy or a person waits for a page.</summary>
    private static readonly TimeSpan MaxTime = TimeSpan.FromSeconds(30);

    private int _running;

    /// <summary>Replays the query's <c>days</c>. It ends when the browser leaves the page.</summary>
    public async Task<Rehearsal> RunAsync(Visit visit, ConfigSnapshot draft)
    {
        var days = int.TryParse(visit.Query("days"), out var asked) ? Math.Clamp(asked, 1, MaxDays) : DefaultDays;
        try
        {
            if (Interlocked.Increment(ref _running) > MaxAtOnce)
            {
                return new(days, null, null);
            }

            await log.FlushAsync();
            var (began, cancel, stoppedAt) = (time.GetTimestamp(), visit.Http.RequestAborted, (DateTime?)null);
            var attempts = log.Since(visit.Now.AddDays(-days))
                .TakeWhile(attempt => (stoppedAt = time.GetElapsedTime(began) < MaxTime ? null : attempt.At) is null);

            // On a thread of its own, since the pool's answer logins.
            var report = await Task.Factory.StartNew(
                () => WhatIf.Run(visit.Config, draft, attempts, time, cancel),
                cancel,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default);
            return new(days, report, stoppedAt);
        }
        finally
        {
            Interlocked.Decrement(ref _running);
        }
    }
}
