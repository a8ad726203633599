using System.Net;
using System.Net.Sockets;
using Limen.Radius;

namespace Limen.Testing;

/// <summary>One UDP port, for what radclient will not send: broken packets, and the same bytes twice.</summary>
public sealed class RawClient(IPAddress source) : IDisposable
{
    private readonly UdpClient _socket = new(new IPEndPoint(source, 0));

    public int Port => ((IPEndPoint)_socket.Client.LocalEndPoint!).Port;

    public bool HasMail => _socket.Available > 0;

    public void Send(ReadOnlyMemory<byte> datagram, IPEndPoint to) => _socket.Send(datagram.Span, to);

    public Task<UdpReceiveResult> ReceiveAsync() => _socket.ReceiveAsync().WaitAsync(Eventually.Patience);

    public async Task<byte[]> ExchangeAsync(RadiusPacket request, IPEndPoint to)
    {
        Send(request.Bytes, to);
        return (await ReceiveAsync()).Buffer;
    }

    public void Dispose() => _socket.Dispose();
}
