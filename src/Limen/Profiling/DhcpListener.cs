using System.Net;
using System.Net.Sockets;
using Limen.Access.Probes;
using Limen.Core;
using Limen.Core.Operations;
using Limen.Core.Profiling;
using Limen.Settings;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Limen.Profiling;

/// <summary>Reads the copies of DHCP requests that relays forward. It never sends anything.</summary>
internal sealed partial class DhcpListener : BackgroundService, IStatusSource
{
    private static readonly string[] Results = ["read", "unlisted_relay", "ignored"];

    private readonly List<Socket> _sockets = [];
    private readonly long[] _counts = new long[Results.Length];
    private readonly IPNetwork[] _relays;
    private readonly Profiler _profiler;

    /// <summary>Opens the port, if the settings give one.</summary>
    /// <exception cref="OperatorException">They list no relays, or the port cannot be had.</exception>
    public DhcpListener(SettingValues settings, IReadOnlyList<IPAddress> addresses, Profiler profiler, ILogger log)
    {
        (_relays, _profiler) = (settings.Get(Known.DhcpRelays), profiler);
        if (settings.Get(Known.DhcpPort) is not { } port)
        {
            return;
        }

        if (_relays.Length == 0)
        {
            throw new OperatorException(
                $"{Known.DhcpPort.Flag} needs {Known.DhcpRelays.Flag}, the addresses of the relays whose copies are believed.");
        }

        foreach (var address in addresses)
        {
            var bound = Bind(new(address, port));
            port = bound.Port;
            LogListening(log, bound);
        }
    }

    private enum Result
    {
        Read,
        UnlistedRelay,
        Ignored,
    }

    public IEnumerable<Metric> Metrics() => _sockets.Count == 0 ? [] : Results.Select((result, index) => new Metric(
        "limen_dhcp_packets_total", "Datagrams on the DHCP port.", MetricKind.Counter, _counts[index], ("result", result)));

    public override void Dispose()
    {
        base.Dispose();
        _sockets.ForEach(socket => socket.Dispose());
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.WhenAll(_sockets.Select(socket => Task.Run(() => ReceiveAsync(socket, stoppingToken), stoppingToken)));

    [LoggerMessage(130, LogLevel.Information, "Reading relayed DHCP requests on {EndPoint}")]
    private static partial void LogListening(ILogger log, IPEndPoint endPoint);

    private IPEndPoint Bind(IPEndPoint endPoint)
    {
        try
        {
            var socket = new Socket(endPoint.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
            _sockets.Add(socket);
            if (endPoint.Address.Equals(IPAddress.IPv6Any))
            {
                socket.DualMode = true;
            }

            socket.Bind(endPoint);
            return (IPEndPoint)socket.LocalEndPoint!;
        }
        catch (SocketException e)
        {
            Dispose();
            throw new OperatorException($"Cannot listen for DHCP on {endPoint}: {e.Message}; check {Known.DhcpPort.Flag}.", e);
        }
    }

    private async Task ReceiveAsync(Socket socket, CancellationToken stop)
    {
        var (buffer, anywhere) = (new byte[ushort.MaxValue], socket.LocalEndPoint!);
        while (true)
        {
            var received = await socket.ReceiveFromAsync(buffer, anywhere, stop);
            var result = Take(((IPEndPoint)received.RemoteEndPoint).Address, buffer.AsMemory(0, received.ReceivedBytes));
            Interlocked.Increment(ref _counts[(int)result]);
        }
    }

    private Result Take(IPAddress source, ReadOnlyMemory<byte> datagram)
    {
        source = source.IsIPv4MappedToIPv6 ? source.MapToIPv4() : source;
        if (!_relays.Any(relay => relay.Contains(source)))
        {
            return Result.UnlistedRelay;
        }

        var message = DhcpMessage.Parse(datagram);
        message?.OfferTo(_profiler);
        return message is null ? Result.Ignored : Result.Read;
    }
}
