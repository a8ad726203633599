using System.Buffers;

namespace Limen.Radius;

/// <summary>
/// The datagrams that a listener has read but has had no time for. The socket's buffer is shared by all devices and drops the
/// newest. Here each device has a queue, the queues take turns, and the longest loses its oldest. For one thread.
/// </summary>
internal sealed class Backlog(Func<RawAddress, bool> isKnown, TimeProvider time, ListenerCounters counters)
{
    /// <summary>About 4 MB of ordinary requests, and 64 MB of the largest.</summary>
    public const int MaxWaiting = 16_384;

    /// <summary>Devices wait three to five seconds, so a request this old gives way to a later one of its device.</summary>
    public static readonly TimeSpan MaxWait = TimeSpan.FromSeconds(2);

    private readonly Dictionary<RawAddress, Lane> devices = [];
    private readonly Queue<Lane> turns = new();

    /// <summary>Shared, so that forging many source addresses wins no more turns.</summary>
    private readonly Lane strangers = new(default);

    /// <summary>The longest of those that were added to, which spares a search.</summary>
    private Lane? longest;
    private byte[]? lent;

    public int Count { get; private set; }

    public void Add(ReadOnlySpan<Incoming> datagrams)
    {
        var now = time.GetTimestamp();
        foreach (ref readonly var datagram in datagrams)
        {
            var lane = LaneOf(datagram.Route.Remote);
            var buffer = ArrayPool<byte>.Shared.Rent(datagram.Bytes.Length);
            datagram.Bytes.CopyTo(buffer);
            lane.Enqueue(new(buffer, datagram with { Bytes = buffer.AsMemory(0, datagram.Bytes.Length) }, now));
            if (lane.Count == 1)
            {
                turns.Enqueue(lane);
            }

            longest = longest?.Count > lane.Count ? longest : lane;
            if (++Count > MaxWaiting)
            {
                Shed(longest.Count > 1 ? longest : NextTurn(now));
            }
        }
    }

    /// <summary>The oldest datagram of the device whose turn it is. Its bytes last until the next call.</summary>
    public bool TryTake(out Incoming datagram)
    {
        if (lent is not null)
        {
            ArrayPool<byte>.Shared.Return(lent);
        }

        (lent, datagram) = (null, default);
        if (Count == 0)
        {
            return false;
        }

        var now = time.GetTimestamp();
        var waiting = Remove(NextTurn(now));
        (lent, datagram) = (waiting.Buffer, waiting.Datagram with { Queued = AgeOf(waiting, now) });
        return true;
    }

    private TimeSpan AgeOf(in Waiting waiting, long now) => waiting.Datagram.Queued + time.GetElapsedTime(waiting.ReadAt, now);

    private Lane LaneOf(in RawAddress source) =>
        devices.TryGetValue(source, out var lane) ? lane : isKnown(source) ? devices[source] = new(source) : strangers;

    /// <summary>The caller must remove one datagram, since a lane that holds no more leaves the round here.</summary>
    private Lane NextTurn(long now)
    {
        var lane = turns.Dequeue();
        while (lane.Count > 1 && AgeOf(lane.Peek(), now) > MaxWait)
        {
            Shed(lane);
        }

        if (lane.Count > 1)
        {
            turns.Enqueue(lane);
        }

        return lane;
    }

    private void Shed(Lane lane)
    {
        ArrayPool<byte>.Shared.Return(Remove(lane).Buffer);
        counters.Add(ListenerCounter.Overflowed);
    }

    private Waiting Remove(Lane lane)
    {
        if (lane.Count == 1 && lane != strangers)
        {
            devices.Remove(lane.Source);
        }

        Count--;
        return lane.Dequeue();
    }

    private readonly record struct Waiting(byte[] Buffer, Incoming Datagram, long ReadAt);

    private sealed class Lane(RawAddress source) : Queue<Waiting>
    {
        public RawAddress Source { get; } = source;
    }
}
