using System.Net;
using System.Net.Sockets;
using Limen.Core;
using Limen.Settings;
using Microsoft.Extensions.Hosting;

namespace Limen.Hosting;

/// <summary>Reads UDP datagrams, and never sends one.</summary>
internal abstract class PassiveListener : BackgroundService
{
    private readonly List<Socket> _sockets = [];

    /// <summary>Null if it does not listen.</summary>
    public IPEndPoint? EndPoint { get; private set; }

    public override void Dispose()
    {
        base.Dispose();
        _sockets.ForEach(socket => socket.Dispose());
    }

    /// <summary>Listens on one more address. If the system chose the port for the first, the others get that port too.</summary>
    /// <exception cref="OperatorException">The port cannot be had.</exception>
    protected IPEndPoint Open(IPAddress address, int port, string protocol, Setting setting)
    {
        var endPoint = new IPEndPoint(address, EndPoint?.Port ?? port);
        try
        {
            _sockets.Add(new(address.AddressFamily, SocketType.Dgram, ProtocolType.Udp));
            if (address.Equals(IPAddress.IPv6Any))
            {
                _sockets[^1].DualMode = true;
            }

            _sockets[^1].Bind(endPoint);
            return EndPoint = (IPEndPoint)_sockets[^1].LocalEndPoint!;
        }
        catch (SocketException e)
        {
            Dispose();
            throw new OperatorException($"Cannot listen for {protocol} on {endPoint}: {e.Message}; check {setting.Flag}.", e);
        }
    }

    /// <summary>The datagram is overwritten once this returns.</summary>
    protected abstract void Take(IPAddress source, ReadOnlyMemory<byte> datagram);

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.WhenAll(_sockets.Select(socket => Task.Run(() => ReceiveAsync(socket, stoppingToken), stoppingToken)));

    private async Task ReceiveAsync(Socket socket, CancellationToken stop)
    {
        // Room for any datagram, since Windows fails the call for one that does not fit.
        var (buffer, anywhere) = (new byte[ushort.MaxValue], socket.LocalEndPoint!);
        while (true)
        {
            var received = await socket.ReceiveFromAsync(buffer, anywhere, stop);
            var source = ((IPEndPoint)received.RemoteEndPoint).Address;
            Take(source.IsIPv4MappedToIPv6 ? source.MapToIPv4() : source, buffer.AsMemory(0, received.ReceivedBytes));
        }
    }
}
