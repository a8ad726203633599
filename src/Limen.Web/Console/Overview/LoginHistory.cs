using Limen.Core.Attempts;

namespace Limen.Web.Console.Overview;

/// <summary>A stretch of time that the overview can show, and how it is cut into bars.</summary>
public sealed record Stretch(string Key, string Label, TimeSpan Bar, int Bars)
{
    public static readonly IReadOnlyList<Stretch> All =
    [
        new("3h", "3 hours", LoginTally.Period, 36),
        new("24h", "24 hours", TimeSpan.FromMinutes(30), 48),
        new("7d", "7 days", TimeSpan.FromHours(4), 42),
    ];

    public static Stretch Find(string? key) => All.FirstOrDefault(stretch => stretch.Key == key) ?? All[1];
}

public sealed record LoginBar(DateTime Start, DateTime End, long Passed, long Failed);

/// <summary>The logins of a stretch of time: by bar, oldest first, and by failure reason, commonest first.</summary>
public sealed record LoginHistory(IReadOnlyList<LoginBar> Bars, IReadOnlyList<KeyValuePair<Step, long>> Reasons)
{
    public long Passed => Bars.Sum(bar => bar.Passed);

    public long Failed => Bars.Sum(bar => bar.Failed);

    /// <summary>The least of 2, 4, 6, 8 or 10 times a power of ten that no bar passes, so that half of it is round too.</summary>
    public long Scale
    {
        get
        {
            var (highest, step) = (Math.Max(1, Bars.Max(bar => bar.Passed + bar.Failed)), 2L);
            while (highest > step * 5)
            {
                step *= 10;
            }

            return (highest + step - 1) / step * step;
        }
    }

    public static LoginHistory Of(IJournalSummary summary, Stretch stretch, DateTime now)
    {
        var start = new DateTime(
            now.Ticks - (now.Ticks % stretch.Bar.Ticks), DateTimeKind.Utc) - (stretch.Bar * (stretch.Bars - 1));
        var tallies = summary.Tallies(start).Where(tally => tally.Start >= start && tally.Start <= now).ToList();
        var byBar = tallies.ToLookup(tally => (tally.Start - start).Ticks / stretch.Bar.Ticks);
        return new(
            [
                .. Enumerable.Range(0, stretch.Bars).Select(index => new LoginBar(
                    start + (stretch.Bar * index),
                    start + (stretch.Bar * (index + 1)),
                    byBar[index].Where(tally => tally.Failure is null).Sum(tally => tally.Count),
                    byBar[index].Where(tally => tally.Failure is not null).Sum(tally => tally.Count))),
            ],
            [
                .. tallies.Where(tally => tally.Failure is not null)
                    .AggregateBy(tally => tally.Failure!.Value, 0L, (sum, tally) => sum + tally.Count)
                    .OrderByDescending(reason => reason.Value)
                    .ThenBy(reason => reason.Key),
            ]);
    }

    /// <summary>The log's rows behind one bar, or with no bar behind all.</summary>
    public string LogUrl(string filter, LoginBar? bar = null) =>
        $"/log?{filter}since={(bar ?? Bars[0]).Start:s}Z{(bar is null ? null : $"&until={bar.End:s}Z")}";
}
