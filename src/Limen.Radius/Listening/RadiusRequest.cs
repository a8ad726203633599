using System.Net;

namespace Limen.Radius;

/// <summary>A received packet that awaits one call, from any thread, of Reply or Drop. Only the first call counts.</summary>
public sealed class RadiusRequest
{
    private readonly RadiusListener listener;
    private readonly TimeSpan queued;
    private bool finished;

    internal RadiusRequest(
        RadiusListener listener, RadiusPacket packet, in Route route, IPAddress source, IPAddress local, TimeSpan queued)
    {
        this.listener = listener;
        this.queued = queued;
        Packet = packet;
        Route = route;
        Source = source;
        LocalAddress = local;
        ReadAt = listener.Time.GetTimestamp();
    }

    public RadiusPacket Packet { get; }

    /// <summary>The sender. An IPv4 sender is IPv4 here even on an IPv6 socket.</summary>
    public IPAddress Source { get; }

    public int SourcePort => Route.Port;

    /// <summary>The address that was asked, which the reply comes from.</summary>
    public IPAddress LocalAddress { get; }

    public int LocalPort => listener.LocalEndPoint.Port;

    /// <summary>The time since the packet arrived. On Linux it includes the wait in the socket's buffer.</summary>
    public TimeSpan Age => queued + listener.Time.GetElapsedTime(ReadAt);

    internal Route Route { get; }

    internal long ReadAt { get; }

    /// <summary>Sends the reply, and keeps it for retransmissions of the request. Does not block.</summary>
    public void Reply(RadiusPacket reply) => Reply(reply.Bytes);

    /// <summary>As <see cref="Reply(RadiusPacket)"/>. The bytes must not change afterwards: they may be sent later.</summary>
    public void Reply(ReadOnlyMemory<byte> reply)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(reply.Length, RadiusPacket.MaxLength, nameof(reply));
        if (!Interlocked.Exchange(ref finished, true))
        {
            listener.Reply(this, reply);
        }
    }

    /// <summary>Stays silent and forgets the request, so that a retransmission is handled afresh.</summary>
    public void Drop()
    {
        if (!Interlocked.Exchange(ref finished, true))
        {
            listener.Drop(this);
        }
    }
}
