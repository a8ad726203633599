using System.Net;
using System.Threading.Channels;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Hosting;
using Limen.Radius;

namespace Limen.Demo;

/// <summary>Four switches, an access point and their endpoints. One loop does everything, so no state is shared.</summary>
internal sealed class Campus : IDisposable
{
    public static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(30);

    /// <summary>A little more than a day, so that a chart of one does not begin with everything being switched on.</summary>
    public static readonly TimeSpan Past = TimeSpan.FromHours(26);

    private const int MaxQueuedOrders = 64;

    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan BounceDelay = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan InterimInterval = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan WanderInterval = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan LaptopRenewal = TimeSpan.FromMinutes(20);
    private static readonly TimeSpan MabRenewal = TimeSpan.FromHours(1);

    private readonly Channel<(SimulatedDevice Device, RadiusRequest Request)> _orders =
        Channel.CreateBounded<(SimulatedDevice, RadiusRequest)>(MaxQueuedOrders);

    private readonly Site _site;
    private readonly List<Station> _stations;
    private readonly DemoClock _time;

    public Campus(Server server, DemoClock time)
    {
        _time = time;
        _site = new(
            Device("demo-switch1", 11, "Floor 1"), Device("demo-switch2", 12, "Floor 2"), Device("demo-switch3", 13, "Lobby"),
            Device("demo-switch4", 14, "Warehouse"), Device("demo-ap1", 21, "Floor 1", isWireless: true));
        _stations = Roster.Create(_site, time.Present);

        SimulatedDevice Device(string name, byte host, string location, bool isWireless = false) =>
            new(name, new IPAddress([127, 0, 0, host]), time, (device, request) => _orders.Writer.TryWrite((device, request)))
            {
                Location = location,
                IsWireless = isWireless,
                Authentication = server.Radius.AuthenticationEndPoints[0],
                Accounting = server.Radius.AccountingEndPoints[0],
                Syslog = server.SyslogEndPoint!,
            };
    }

    private DateTimeOffset Now => _time.GetUtcNow();

    public void Enrol(ConfigEdit edit)
    {
        Array.ForEach(_site.All, device => Enrolment.Add(device, edit));
        _stations.ForEach(station => Enrolment.Add(station, edit));
        CampusPolicy.Add(_site, edit);
    }

    /// <summary>Lives through the time by which the clock is behind, winding it from each login to the next.</summary>
    public async Task CatchUpAsync(CancellationToken stop)
    {
        _stations.ForEach(station => station.Due = Now + (MabRenewal * Random.Shared.NextDouble() / 2));
        while (!stop.IsCancellationRequested && _stations.MinBy(station => station.Due) is { } next && next.Due < _time.Present)
        {
            _time.WindTo(next.Due);
            await LogInAsync(next);
            await ObeyOrdersAsync();
        }

        _time.WindTo(DateTimeOffset.MaxValue);
    }

    /// <summary>Runs until told to stop, and then ends its sessions as switches do when they are shut down.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        var nextWander = Now;
        while (!stop.IsCancellationRequested)
        {
            await ObeyOrdersAsync();
            foreach (var station in _stations.Where(station => station.Due <= Now && !stop.IsCancellationRequested))
            {
                await LogInAsync(station);
            }

            await Task.WhenAll(
                _stations.Where(station => station.Link is not null && station.ReportDue <= Now).Select(ReportAsync));
            if (nextWander <= Now)
            {
                await WanderAsync();
                nextWander = Now + WanderInterval;
            }

            await Task.Delay(Tick, _time, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await Task.WhenAll(_stations.Select(station => DisconnectAsync(station, TerminateCause.AdminReboot, RetryDelay)));
    }

    public void Dispose() => Array.ForEach(_site.All, device => device.Dispose());

    /// <summary>Starts or renews the station's session, unless it is time for it to be away.</summary>
    private async Task LogInAsync(Station station)
    {
        if (station.Away.From <= Now && Now < station.Away.Until)
        {
            await DisconnectAsync(station, TerminateCause.LostCarrier, returnsAfter: null);
            station.Due = station.Away.Until;
            return;
        }

        var (device, isNew) = (station.Device, station.Link is null);
        if (await device.AuthenticateAsync(station, station.Link ?? device.NewLink()) is not { } link)
        {
            await DisconnectAsync(station, TerminateCause.ReauthenticationFailure, station.Patience);
        }
        else if (station.LacksVlan)
        {
            await device.ReportMissingVlanAsync(station, link);
            station.Due = Now + station.Patience;
        }
        else
        {
            station.Link = link;
            station.Due = Now + ((station.User is null ? MabRenewal : LaptopRenewal) * (0.5 + Random.Shared.NextDouble()));
            await (isNew ? device.AccountAsync(station, StatusType.Start) : Task.CompletedTask);
        }
    }

    private Task ReportAsync(Station station)
    {
        station.ReportDue = Now + (InterimInterval * (0.5 + Random.Shared.NextDouble()));
        return station.Device.AccountAsync(station, StatusType.InterimUpdate);
    }

    private async Task ObeyOrdersAsync()
    {
        while (_orders.Reader.TryRead(out var order))
        {
            await ObeyAsync(order.Device, order.Request);
        }
    }

    private async Task DisconnectAsync(Station station, TerminateCause cause, TimeSpan? returnsAfter)
    {
        if (station.Link is not null)
        {
            await station.Device.AccountAsync(station, StatusType.Stop, cause);
        }

        station.Link = null;
        station.Due = Now + returnsAfter ?? DateTimeOffset.MaxValue;
    }

    /// <summary>One laptop is carried to another device, or goes away for a while.</summary>
    private async Task WanderAsync()
    {
        if (_stations.FindAll(station => station is { User: not null, Link: not null }) is not { Count: > 0 } laptops)
        {
            return;
        }

        var laptop = laptops[Random.Shared.Next(laptops.Count)];
        var destination = Random.Shared.Next(2) == 0 ? _site.AccessPoint : _site.Wired(Random.Shared.Next());
        var leaves = destination == laptop.Device;
        await DisconnectAsync(
            laptop, leaves ? TerminateCause.UserRequest : TerminateCause.LostCarrier, leaves ? RetryDelay : TimeSpan.Zero);
        laptop.Device = destination;
    }

    private async Task ObeyAsync(SimulatedDevice device, RadiusRequest request)
    {
        var mac = MacAddress.ParseOrNull(request.Packet.Attributes.GetText(AttributeType.CallingStationId));
        var station =
            _stations.Find(candidate => candidate.Mac == mac && candidate.Device == device && candidate.Link is not null);
        var order = device.Answer(request, hasSession: station is not null);
        if (station is null || order is null)
        {
            return;
        }

        if (order != Order.Reauthenticate)
        {
            await DisconnectAsync(
                station, TerminateCause.AdminReset,
                order switch { Order.BouncePort => BounceDelay, Order.ShutDownPort => null, _ => RetryDelay });
        }
        else
        {
            await LogInAsync(station);
        }
    }
}
