using System.ComponentModel;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace Limen.Radius;

/// <summary>
/// Receives RADIUS on one UDP port, answers retransmissions from a cache, and hands new requests to a handler.
/// Binding to <see cref="IPAddress.IPv6Any"/> serves IPv4 as well.
/// </summary>
public sealed class RadiusListener : IDisposable
{
    /// <summary>Room for thousands of requests during a pause. Linux caps it at net.core.rmem_max and wmem_max.</summary>
    private const int SocketBufferBytes = 4 << 20;

    /// <summary>The longest that a stop goes unnoticed, and that a full send buffer holds up one datagram.</summary>
    private const int SocketTimeoutMilliseconds = 250;

    /// <summary>Leaves time for answers under any flood. Beyond so many times the rate served, the kernel drops.</summary>
    private const int MaxReadsPerTurn = 16;

    /// <summary>A wait that shows the listener to be behind, before even a small socket buffer is full.</summary>
    private static readonly TimeSpan Behind = TimeSpan.FromMilliseconds(2);

    private readonly Socket socket;
    private readonly IDatagramTransport transport;
    private readonly IRadiusHandler handler;
    private readonly ReplyCache cache;
    private readonly Backlog backlog;
    private readonly LateReplySender lateReplies;
    private readonly Thread receiver;
    private readonly AddressCache addresses = new();
    private readonly List<Outgoing> promptReplies = [];
    private bool stopping;

    /// <summary>Binds at once, and receives after <see cref="Start"/>. Port 0 takes a free port.</summary>
    /// <exception cref="RadiusBindException">The address or port cannot be had.</exception>
    public RadiusListener(IPEndPoint endPoint, IRadiusHandler handler, TimeProvider time)
        : this(endPoint, handler, time, portable: !LinuxTransport.IsSupported)
    {
    }

    internal RadiusListener(IPEndPoint endPoint, IRadiusHandler handler, TimeProvider time, bool portable)
    {
        try
        {
            socket = new Socket(endPoint.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
            Configure(socket, endPoint.Address);
            transport = portable ? new PortableTransport(socket) : new LinuxTransport(socket);
            socket.Bind(endPoint);
        }
        catch (SocketException exception)
        {
            socket?.Dispose();
            throw new RadiusBindException(endPoint, exception);
        }

        this.handler = handler;
        Time = time;
        LocalEndPoint = (IPEndPoint)socket.LocalEndPoint!;
        cache = new ReplyCache(time);
        backlog = new Backlog(IsKnown, time, Counters);
        lateReplies = new LateReplySender(transport, Counters, $"radius-tx {LocalEndPoint.Port}");
        receiver = new Thread(Run) { Name = $"radius-rx {LocalEndPoint.Port}", IsBackground = true };
    }

    public IPEndPoint LocalEndPoint { get; }

    public ListenerCounters Counters { get; } = new();

    internal TimeProvider Time { get; }

    public void Start() => receiver.Start();

    /// <summary>Returns once the handler will not be called again. Requests in progress can still be answered.</summary>
    public void StopReceiving()
    {
        if (!Interlocked.Exchange(ref stopping, true))
        {
            transport.StopReceiving();
        }

        if (receiver.IsAlive && Thread.CurrentThread != receiver)
        {
            receiver.Join();
        }
    }

    /// <summary>Sends the replies made so far and closes the socket. Later replies count as send failures.</summary>
    public void Dispose()
    {
        StopReceiving();
        lateReplies.Dispose();
        socket.Dispose();
    }

    internal void Reply(RadiusRequest request, ReadOnlyMemory<byte> reply)
    {
        cache.Remember(request, reply.Span);
        Counters.Add(ListenerCounter.Replied);
        if (Thread.CurrentThread == receiver)
        {
            promptReplies.Add(new Outgoing(reply, request.Route));
        }
        else
        {
            lateReplies.Enqueue(new Outgoing(reply, request.Route));
        }
    }

    internal void Drop(RadiusRequest request)
    {
        cache.Forget(request);
        Counters.Add(ListenerCounter.Dropped);
    }

    private static void Configure(Socket socket, IPAddress address)
    {
        socket.ReceiveTimeout = socket.SendTimeout = SocketTimeoutMilliseconds;
        socket.ReceiveBufferSize = socket.SendBufferSize = SocketBufferBytes;
        if (address.Equals(IPAddress.IPv6Any))
        {
            socket.DualMode = true;
        }
    }

    private void Run()
    {
        while (!Volatile.Read(ref stopping))
        {
            try
            {
                ServeBatch();
            }
            catch (Exception exception) when (exception is Win32Exception or ObjectDisposedException)
            {
                // A socket that keeps failing must not keep a core busy.
                Report(exception);
                Thread.Sleep(SocketTimeoutMilliseconds);
            }
        }
    }

    // While the listener keeps up, datagrams are served where they were read. Once it is behind, it empties the socket into
    // the backlog between turns, so that the choice of what to drop is ours and not the kernel's.
    private void ServeBatch()
    {
        var batch = Receive();
        if (backlog.Count == 0 && (batch.IsEmpty || batch[0].Queued < Behind))
        {
            foreach (ref readonly var datagram in batch)
            {
                Serve(datagram);
            }
        }
        else
        {
            backlog.Add(batch);
            for (var reads = 1; reads < MaxReadsPerTurn && batch.Length == LinuxTransport.BatchSize; reads++)
            {
                backlog.Add(batch = Receive());
            }

            for (var served = 0; served < LinuxTransport.BatchSize && backlog.TryTake(out var datagram); served++)
            {
                Serve(datagram);
            }
        }

        Counters.Add(ListenerCounter.SendFailures, transport.Send(CollectionsMarshal.AsSpan(promptReplies)));
        promptReplies.Clear();
    }

    private ReadOnlySpan<Incoming> Receive()
    {
        var batch = transport.Receive(wait: backlog.Count == 0);

        // A socket that was shut down gives empty datagrams.
        batch = Volatile.Read(ref stopping) ? [] : batch;
        Counters.Add(ListenerCounter.Received, batch.Length);
        return batch;
    }

    private bool IsKnown(RawAddress source)
    {
        try
        {
            return handler.IsKnown(addresses.Get(source));
        }
        catch (Exception exception)
        {
            Report(exception);
            return false;
        }
    }

    private void Serve(in Incoming datagram)
    {
        try
        {
            Dispatch(datagram);
        }
        catch (Exception exception)
        {
            Report(exception);
        }
    }

    private void Dispatch(in Incoming datagram)
    {
        var source = addresses.Get(datagram.Route.Remote);
        if (!RadiusPacket.TryParse(datagram.Bytes.Span, out var packet, out var error))
        {
            Counters.Add(ListenerCounter.Malformed);
            handler.OnMalformed(source, error);
            return;
        }

        if (!handler.IsKnown(source))
        {
            Counters.Add(ListenerCounter.Strangers);
            handler.OnStranger(source, packet);
            return;
        }

        var local = addresses.Get(datagram.Route.Local);
        var request = new RadiusRequest(this, packet, datagram.Route, source, local, datagram.Queued);
        switch (cache.Admit(request, out var cachedReply))
        {
            case Admission.New:
                Handle(request);
                break;
            case Admission.Answered:
                Counters.Add(ListenerCounter.DuplicatesAnswered);
                promptReplies.Add(new Outgoing(cachedReply, datagram.Route));
                break;
            case Admission.InProgress:
                Counters.Add(ListenerCounter.DuplicatesDropped);
                break;
            case Admission.TooManyInProgress:
                Counters.Add(ListenerCounter.Overflowed);
                break;
        }
    }

    private void Handle(RadiusRequest request)
    {
        try
        {
            handler.OnRequest(request);
        }
        catch
        {
            request.Drop();
            throw;
        }
    }

    private void Report(Exception exception)
    {
        Counters.Add(ListenerCounter.Errors);
        try
        {
            handler.OnError(exception);
        }
        catch (Exception)
        {
            // There is nobody left to tell, and the other devices still need their answers.
            Counters.Add(ListenerCounter.Errors);
        }
    }
}
