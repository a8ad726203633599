using System.Net;
using System.Net.Sockets;
using Limen.Core;
using Limen.Core.Syslog;
using Limen.Settings;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Limen.Hosting;

/// <summary>Reads syslog over UDP (RFC 5426). It never sends anything.</summary>
internal sealed partial class SyslogListener : BackgroundService
{
    private readonly List<Socket> _sockets = [];
    private readonly SyslogIntake _intake;

    /// <exception cref="OperatorException">The port cannot be had.</exception>
    public SyslogListener(IReadOnlyList<IPAddress> addresses, int port, SyslogIntake intake, ILogger log)
    {
        _intake = intake;
        foreach (var address in addresses)
        {
            EndPoint = Open(new(address, EndPoint?.Port ?? port));
            LogListening(log, EndPoint);
        }
    }

    public IPEndPoint? EndPoint { get; }

    public override void Dispose()
    {
        base.Dispose();
        _sockets.ForEach(socket => socket.Dispose());
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.WhenAll(_sockets.Select(socket => Task.Run(() => ReceiveAsync(socket, stoppingToken), stoppingToken)));

    [LoggerMessage(135, LogLevel.Information, "Reading syslog on {EndPoint}")]
    private static partial void LogListening(ILogger log, IPEndPoint endPoint);

    private IPEndPoint Open(IPEndPoint endPoint)
    {
        try
        {
            _sockets.Add(new(endPoint.AddressFamily, SocketType.Dgram, ProtocolType.Udp));
            if (endPoint.Address.Equals(IPAddress.IPv6Any))
            {
                _sockets[^1].DualMode = true;
            }

            _sockets[^1].Bind(endPoint);
            return (IPEndPoint)_sockets[^1].LocalEndPoint!;
        }
        catch (SocketException e)
        {
            Dispose();
            throw new OperatorException(
                $"Cannot listen for syslog on {endPoint}: {e.Message}; check {Known.SyslogPort.Flag}.", e);
        }
    }

    private async Task ReceiveAsync(Socket socket, CancellationToken stop)
    {
        // Room for any datagram, since Windows fails the call for one that does not fit.
        var buffer = new byte[ushort.MaxValue];
        while (true)
        {
            var received = await socket.ReceiveFromAsync(buffer, socket.LocalEndPoint!, stop);
            var source = ((IPEndPoint)received.RemoteEndPoint).Address;
            _intake.Take(source.IsIPv4MappedToIPv6 ? source.MapToIPv4() : source, buffer.AsSpan(0, received.ReceivedBytes));
        }
    }
}
