using System.Net;
using Limen.Access.Probes;
using Limen.Core;
using Limen.Core.Operations;
using Limen.Core.Profiling;
using Limen.Hosting;
using Limen.Settings;
using Microsoft.Extensions.Logging;

namespace Limen.Profiling;

/// <summary>Reads the copies of DHCP requests that relays forward.</summary>
internal sealed partial class DhcpListener : PassiveListener, IStatusSource
{
    private static readonly string[] Results = ["read", "unlisted_relay", "ignored"];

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
            var bound = Open(address, port, "DHCP", Known.DhcpPort);
            LogListening(log, bound);
        }
    }

    private enum Result
    {
        Read,
        UnlistedRelay,
        Ignored,
    }

    public IEnumerable<Metric> Metrics() => EndPoint is null ? [] : Results.Select((result, index) => new Metric(
        "limen_dhcp_packets_total", "Datagrams on the DHCP port.", MetricKind.Counter, _counts[index], ("result", result)));

    protected override void Take(IPAddress source, ReadOnlyMemory<byte> datagram) =>
        Interlocked.Increment(ref _counts[(int)Read(source, datagram)]);

    [LoggerMessage(130, LogLevel.Information, "Reading relayed DHCP requests on {EndPoint}")]
    private static partial void LogListening(ILogger log, IPEndPoint endPoint);

    private Result Read(IPAddress source, ReadOnlyMemory<byte> datagram)
    {
        if (!_relays.Any(relay => relay.Contains(source)))
        {
            return Result.UnlistedRelay;
        }

        var message = DhcpMessage.Parse(datagram);
        message?.OfferTo(_profiler);
        return message is null ? Result.Ignored : Result.Read;
    }
}
