using System.Net;
using System.Net.Sockets;
using System.Threading.Channels;
using Microsoft.Extensions.Time.Testing;

namespace Limen.Radius.Tests.Listening;

/// <summary>A running listener whose handler queues what it is told, and a client socket aimed at it.</summary>
internal sealed class TestServer : IRadiusHandler, IDisposable
{
    private readonly Channel<object> events = Channel.CreateUnbounded<object>();
    private readonly UdpClient client;

    public TestServer(string bind = "127.0.0.1", string ask = "127.0.0.1", bool portable = false)
    {
        portable |= !LinuxTransport.IsSupported;
        Listener = new RadiusListener(new IPEndPoint(IPAddress.Parse(bind), 0), this, Time, portable);
        Listener.Start();
        Asked = new IPEndPoint(IPAddress.Parse(ask), Listener.LocalEndPoint.Port);
        var loopback = Asked.AddressFamily == AddressFamily.InterNetwork ? IPAddress.Loopback : IPAddress.IPv6Loopback;
        client = new UdpClient(new IPEndPoint(loopback, 0));
    }

    public FakeTimeProvider Time { get; } = new();

    public RadiusListener Listener { get; }

    public IPEndPoint Asked { get; }

    public IPEndPoint ClientEndPoint => (IPEndPoint)client.Client.LocalEndPoint!;

    public bool KnowsClient { get; set; } = true;

    /// <summary>Runs on the receive thread, before the request is queued.</summary>
    public Action<RadiusRequest>? Handle { get; set; }

    public void Send(RadiusPacket packet) => Send(packet.Bytes.Span);

    public void Send(ReadOnlySpan<byte> datagram) => client.Send(datagram, Asked);

    public async Task<T> NextAsync<T>() => Assert.IsType<T>(await events.Reader.ReadAsync().AsTask().WaitAsync(Sample.Deadline));

    public Task<RadiusRequest> DeliverAsync(RadiusPacket packet)
    {
        Send(packet);
        return NextAsync<RadiusRequest>();
    }

    public async Task<RadiusPacket> ReceiveAsync()
    {
        var received = await client.ReceiveAsync().WaitAsync(Sample.Deadline);
        Assert.Equal(Asked, received.RemoteEndPoint);
        return Sample.Parse(received.Buffer);
    }

    public bool IsKnown(IPAddress source) => KnowsClient;

    public void OnRequest(RadiusRequest request)
    {
        Handle?.Invoke(request);
        events.Writer.TryWrite(request);
    }

    public void OnStranger(IPAddress source, RadiusPacket packet) => events.Writer.TryWrite(source);

    public void OnMalformed(IPAddress source, PacketError error) => events.Writer.TryWrite((source, error));

    public void OnError(Exception exception)
    {
        events.Writer.TryWrite(exception);
        throw new InvalidOperationException("Even the report of an error can fail.");
    }

    public void Dispose()
    {
        Listener.Dispose();
        client.Dispose();
    }
}
