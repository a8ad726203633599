using System.Buffers;
using System.Net.Security;
using System.Net.Sockets;
using System.Text;
using Limen.Core.Forwarding;

namespace Limen.Forwarding;

/// <summary>
/// RFC 5424 messages with octet counting, over TCP (RFC 6587) or TLS (RFC 5425). Syslog acknowledges nothing, and a write to a
/// dead connection succeeds. So each batch has a connection of its own, which we close first. A receiver closes in turn when it
/// has read to the end, whereas TCP resets a connection that is closed with data unread. That orderly close is our receipt.
/// </summary>
internal sealed class SyslogLink(Receiver receiver) : Link(receiver)
{
    private const int TcpPort = 514, TlsPort = 6514;
    private const int Local6 = 22;

    // Linux's TCP_INFO, whose first byte is the state.
    private const int TcpInfo = 11, TcpClosed = 7;

    public override int BatchBytes => 1 << 20;

    protected override async Task DeliverAsync(IReadOnlyList<Notice> batch, CancellationToken stop)
    {
        var target = Receiver.Target()!;
        using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        await socket.ConnectAsync(target.IdnHost, target.Port > 0 ? target.Port : Receiver.UsesTls ? TlsPort : TcpPort, stop);
        await using var plain = new NetworkStream(socket);
        await using var tls = Receiver.UsesTls ? new SslStream(plain, leaveInnerStreamOpen: true) : null;
        var stream = (Stream?)tls ?? plain;

        await (tls?.AuthenticateAsClientAsync(Tls(), stop) ?? Task.CompletedTask);
        await stream.WriteAsync(Frame(batch), stop);
        await (tls?.ShutdownAsync().WaitAsync(stop) ?? Task.CompletedTask);
        socket.Shutdown(SocketShutdown.Send);
        if (await stream.ReadAsync(new byte[1], stop) > 0)
        {
            throw new DeliveryException("it answered, which a syslog server does not; check the port, and whether it wants TLS");
        }

        // The receiver may have closed before the batch reached it. Then its reset is still on the way.
        while (OperatingSystem.IsLinux() && State(socket) != TcpClosed)
        {
            await Task.Delay(5, stop);
        }

        if (socket.GetSocketOption(SocketOptionLevel.Socket, SocketOptionName.Error) is int error and not 0)
        {
            throw new SocketException(error);
        }
    }

    private static byte State(Socket socket)
    {
        Span<byte> state = stackalloc byte[1];
        socket.GetRawSocketOption((int)ProtocolType.Tcp, TcpInfo, state);
        return state[0];
    }

    private static ReadOnlyMemory<byte> Frame(IReadOnlyList<Notice> batch)
    {
        var frames = new ArrayBufferWriter<byte>();
        foreach (var notice in batch)
        {
            var host = string.Concat(notice.Node.Take(255).Select(c => c is > ' ' and <= '~' ? c : '_'));
            var header = $"<{(Local6 * 8) + (int)notice.Severity}>1 {notice.Timestamp} {host} limen - {notice.Type} - ";
            Encoding.ASCII.GetBytes($"{header.Length + notice.Json.Length} {header}", frames);
            frames.Write(notice.Json.Span);
        }

        return frames.WrittenMemory;
    }
}
