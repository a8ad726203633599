using Limen.Core.Configuration;
using Limen.Core.Devices;
using Limen.Core.Identities;
using Limen.Core.Posture;
using Limen.Transfer;

namespace Limen.Demo;

/// <summary>Configures the server for the campus. Secrets are new at each run, and replace those of an earlier one.</summary>
internal static class Enrolment
{
    public static void Add(SimulatedDevice device, ConfigEdit edit) => edit.Put(edit.Ensure<NetworkDevice>(device.Name) with
    {
        Networks = [new(device.Address, 32)],
        SharedSecret = new(device.Secret),
        CoaPort = device.CoaPort,
        GroupIds = [DeviceGroup.AllDeviceTypesId, edit.Ensure<DeviceGroup>($"Location#All Locations#{device.Location}").Id],
    });

    public static void Add(Station station, ConfigEdit edit)
    {
        if (station.Group is { } group && edit.Config.FindEndpoint(station.Mac) is null)
        {
            edit.Put(Memberships.PlaceIn(new Endpoint { Mac = station.Mac }, group, edit));
        }

        if (station.User is { Group: not null } account)
        {
            var user = edit.Ensure<User>(account.Name) with { Password = new(account.Password), Enabled = account.Enabled };
            edit.Put(Memberships.PlaceIn(user, account.Group, edit));
        }

        if (station.IsEncrypted is { } isEncrypted)
        {
            var checks = new Dictionary<string, bool> { ["disk-encrypted"] = isEncrypted, ["patched"] = true };
            PostureReport.File(station.Mac, "demo-mdm", checks, PostureReport.MaxValidity, edit);
        }
    }
}
