using System.Collections.Concurrent;
using System.Text.Json;
using Limen.Core.Attempts;
using Limen.Core.Operations;
using Limen.Radius;

namespace Limen.Access;

/// <summary>What became of a request that got past the checks.</summary>
internal enum Tally
{
    Accepted,
    Rejected,
    Accounted,

    /// <summary>Waited in the socket's buffer for longer than a device waits for the answer.</summary>
    Stale,
    StorageFailing,
    Faulted,
}

/// <summary>RADIUS's figures for the metrics.</summary>
internal sealed class AccessCounters
{
    private readonly long[] _tallies = new long[Enum.GetValues<Tally>().Length];
    private readonly ConcurrentDictionary<Step, long> _drops = new();

    public void Count(Tally tally) => Interlocked.Increment(ref _tallies[(int)tally]);

    public void CountDrop(Step reason) => _drops.AddOrUpdate(reason, 1, (_, count) => count + 1);

    public IEnumerable<Metric> Metrics(Func<ListenerCounter, long> listeners)
    {
        yield return Counter("received", "Datagrams read.", listeners(ListenerCounter.Received));
        yield return Counter("logins", "Access-Requests decided.", _tallies[(int)Tally.Accepted], ("result", "accept"));
        yield return Counter("logins", "Access-Requests decided.", _tallies[(int)Tally.Rejected], ("result", "reject"));
        yield return Counter("accounting", "Accounting-Requests stored and acknowledged.", _tallies[(int)Tally.Accounted]);
        yield return Counter(
            "duplicates",
            "Retransmissions that were not handled again.",
            listeners(ListenerCounter.DuplicatesAnswered) + listeners(ListenerCounter.DuplicatesDropped));
        yield return Counter("send_failures", "Replies that could not be sent.", listeners(ListenerCounter.SendFailures));
        yield return Dropped(nameof(Tally.Stale), _tallies[(int)Tally.Stale]);
        yield return Dropped(nameof(Tally.StorageFailing), _tallies[(int)Tally.StorageFailing]);
        yield return Dropped("Overload", listeners(ListenerCounter.Overflowed));
        yield return Dropped("InternalError", listeners(ListenerCounter.Errors) + _tallies[(int)Tally.Faulted]);
        foreach (var (reason, count) in _drops.OrderBy(drop => drop.Key))
        {
            yield return Dropped(reason.ToString(), count);
        }
    }

    private static Metric Dropped(string reason, long count) =>
        Counter("dropped", "Packets that got no answer.", count, ("reason", JsonNamingPolicy.SnakeCaseLower.ConvertName(reason)));

    private static Metric Counter(string name, string help, long value, (string, string)? label = null) =>
        new($"limen_radius_{name}_total", help, MetricKind.Counter, value, label);
}
