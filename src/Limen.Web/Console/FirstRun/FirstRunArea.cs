using System.Net;
using Limen.Core.Attempts;
using Limen.Core.Configuration;
using Limen.Core.Devices;
using Limen.Web.Console.Shell;

namespace Limen.Web.Console.FirstRun;

/// <summary>The device being connected, if one has been added, and the latest packets that may be from it.</summary>
public sealed record Connecting(NetworkDevice? Device, IReadOnlyList<Attempt> Packets);

internal sealed class FirstRunArea : IConsoleArea
{
    private const int MostPackets = 5;

    public void Map(ConsoleRoutes routes)
    {
        routes.Get("/start", Need.View, ShowAsync);
        routes.Post("/start", Need.Edit, AddAsync);
    }

    private static async Task ShowAsync(Visit visit)
    {
        var device = visit.Query("device") is not { } id ? null
            : visit.Config.All<NetworkDevice>().Find(Guid.TryParse(id, out var parsed) ? parsed : Guid.Empty)
                ?? throw RefusalException.NotFound("such device");

        // A switch often sends from another address than its operator thinks, so strangers' packets are shown too.
        var since = visit.Now - TimeSpan.FromHours(1);
        var own = device?.Networks is [var only] && only.PrefixLength == Addresses.Width(only.BaseAddress)
            ? new AttemptFilter { Device = only.BaseAddress }
            : new AttemptFilter { Since = since, Test = attempt => attempt.Connection.Nas.DeviceId == device?.Id };
        AttemptFilter[] filters = [new() { Reason = Step.UnknownDevice, Since = since }, .. device is null ? [] : new[] { own }];
        var pages = await Task.WhenAll(filters.Select(filter => visit.Service<AttemptLog>().SearchAsync(filter, MostPackets)));
        var packets = pages.SelectMany(page => page.Attempts).DistinctBy(each => each.Id).OrderByDescending(each => each.Id);
        await visit.ShowAsync<FirstRunPage>(new Connecting(device, [.. packets.Take(MostPackets)]));
    }

    private static async Task AddAsync(Visit visit)
    {
        var address = visit.Field("address")?.Trim() ?? "";
        if (!Addresses.TryParseNetwork(address, out IPNetwork network))
        {
            visit.Mistakes.Add(("address", $"'{address}' is not {Addresses.NetworkForm}"));
        }

        var device = new NetworkDevice
        {
            Name = visit.Field("name")?.Trim() ?? "",
            Networks = [network],
            Vendor = visit.Field("vendor") ?? NetworkDevice.DefaultVendor,
            SharedSecret = visit.Field("secret") is { } secret ? new Secret(secret) : null,
        };
        var isAdded = visit.Mistakes.Count == 0
            && await visit.TryChangeAsync("add a device", edit => device = edit.Put(device), problem => problem.Field);
        await (isAdded ? visit.GoAsync($"/start?device={device.Id}", new($"Added {device.Name}.")) : ShowAsync(visit));
    }
}
