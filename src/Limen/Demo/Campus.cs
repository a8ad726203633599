using System.Net;
using System.Threading.Channels;
using Limen.Core.Configuration;
using Limen.Core.Devices;
using Limen.Core.Identities;
using Limen.Radius;
using Limen.Transfer;

namespace Limen.Demo;

/// <summary>Three switches, an access point and their endpoints. One loop does everything, so no state is shared.</summary>
internal sealed class Campus : IDisposable
{
    public static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(30);

    private const int MaxQueuedOrders = 64;

    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan BounceDelay = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan InterimInterval = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan WanderInterval = TimeSpan.FromSeconds(8);

    private readonly Channel<(SimulatedDevice Device, RadiusRequest Request)> _orders =
        Channel.CreateBounded<(SimulatedDevice, RadiusRequest)>(MaxQueuedOrders);

    private readonly List<SimulatedDevice> _devices = [];
    private readonly List<Station> _stations;
    private readonly TimeProvider _time;

    public Campus(IPEndPoint authentication, IPEndPoint accounting, TimeProvider time)
    {
        _time = time;
        foreach (var (name, host) in ((string, byte)[])[("demo-switch1", 11), ("demo-switch2", 12), ("demo-switch3", 13),
            ("demo-ap1", 21)])
        {
            _devices.Add(new(name, new([127, 0, 0, host]), time, (device, request) => _orders.Writer.TryWrite((device, request)))
            {
                IsWireless = name == "demo-ap1",
                Authentication = authentication,
                Accounting = accounting,
            });
        }

        _stations = Roster.Create(_devices[..^1], _devices[^1]);
    }

    private DateTimeOffset Now => _time.GetUtcNow();

    /// <summary>
    /// Configures the server for this campus. Secrets are new at each run, and replace those of an earlier one.
    /// </summary>
    public void Enrol(ConfigEdit edit)
    {
        foreach (var device in _devices)
        {
            edit.Put(edit.Ensure<NetworkDevice>(device.Name) with
            {
                Networks = [new(device.Address, 32)],
                SharedSecret = new(device.Secret),
                CoaPort = device.CoaPort,
            });
        }

        foreach (var station in _stations)
        {
            if (station.Group is { } group && edit.Config.FindEndpoint(station.Mac) is null)
            {
                edit.Put(Memberships.PlaceIn(new Endpoint { Mac = station.Mac }, group, edit));
            }

            if (station.User is { } user)
            {
                edit.Put(
                    Memberships.PlaceIn(edit.Ensure<User>(user.Name) with { Password = new(user.Password) }, user.Group, edit));
            }
        }
    }

    /// <summary>Runs until told to stop, and then ends its sessions as switches do when they are shut down.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        var nextWander = Now + WanderInterval;
        while (!stop.IsCancellationRequested)
        {
            while (_orders.Reader.TryRead(out var order))
            {
                await ObeyAsync(order.Device, order.Request);
            }

            foreach (var station in _stations.Where(station => station.Due <= Now && !stop.IsCancellationRequested))
            {
                await (station.Link is null ? ConnectAsync(station) : ReportAsync(station));
            }

            if (nextWander <= Now)
            {
                await WanderAsync();
                nextWander = Now + WanderInterval;
            }

            await Task.Delay(Tick, _time, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await Task.WhenAll(_stations.Select(station => DisconnectAsync(station, TerminateCause.AdminReboot, RetryDelay)));
    }

    public void Dispose() => _devices.ForEach(device => device.Dispose());

    private async Task ConnectAsync(Station station)
    {
        station.Link = await station.Device.AuthenticateAsync(station, station.Device.NewLink());
        station.Due = Now + (station.Link is null ? RetryDelay : InterimInterval);
        if (station.Link is not null)
        {
            await station.Device.AccountAsync(station, StatusType.Start);
        }
    }

    private Task ReportAsync(Station station)
    {
        station.Due = Now + InterimInterval;
        return station.Device.AccountAsync(station, StatusType.InterimUpdate);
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
        var destination = _devices[Random.Shared.Next(_devices.Count)];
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
        else if (await device.AuthenticateAsync(station, station.Link!) is { } renewed)
        {
            station.Link = renewed;
        }
        else
        {
            await DisconnectAsync(station, TerminateCause.ReauthenticationFailure, RetryDelay);
        }
    }
}
