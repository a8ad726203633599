using System.Net;
using Limen.Core.Collections;
using Limen.Core.Configuration;

namespace Limen.Core.Devices;

/// <summary>A switch, access point or controller that may send RADIUS, or a range of them that share a secret.</summary>
public sealed record NetworkDevice : Entity
{
    public const string DefaultVendor = "cisco";
    public const int MaxNameLength = 32;
    public const int MaxSecretBytes = 128;
    public const int MaxNetworks = 256;

    /// <summary>The vendor profiles, which say how to spell a CoA for the device.</summary>
    public static readonly IReadOnlyList<string> Vendors = [DefaultVendor, "aruba", "juniper", "mikrotik", "hostapd", "generic"];

    /// <summary>The source addresses that are this device. Where devices overlap, the longest prefix wins.</summary>
    public ValueList<IPNetwork> Networks { get; init; }

    /// <summary>Addresses within <see cref="Networks"/> that are not this device.</summary>
    public ValueList<IPNetwork> Excluded { get; init; }

    /// <summary>The device is on file but may not send RADIUS, as one that only uses TACACS+. Then it needs no secret.</summary>
    public bool WithoutRadius { get; init; }

    public Secret? SharedSecret { get; init; }

    public string Vendor { get; init; } = DefaultVendor;

    /// <summary>Null means the vendor's usual port; see <see cref="DefaultCoaPort"/>.</summary>
    public int? CoaPort { get; init; }

    /// <summary>Whether an Access-Request without Message-Authenticator is dropped. Null follows the server's setting.</summary>
    public bool? RequireMessageAuthenticator { get; init; }

    public ValueList<Guid> GroupIds { get; init; } = [DeviceGroup.AllDeviceTypesId, DeviceGroup.AllLocationsId];

    internal override IEnumerable<Guid> References => GroupIds;

    /// <summary>RFC 5176 assigns 3799, but Cisco and MikroTik listen on 1700 unless told otherwise.</summary>
    public static int DefaultCoaPort(string vendor) => vendor is DefaultVendor or "mikrotik" ? 1700 : 3799;

    internal override Entity Stamp(Entity? before, ConfigEdit edit) =>
        this with { WithoutRadius = WithoutRadius && SharedSecret is null };

    internal override void Validate(Validator check)
    {
        check.Name(Name, MaxNameLength);
        check.Secret("secret", SharedSecret, MaxSecretBytes, required: !WithoutRadius);
        check.Text("description", Description, 256, multiline: true);
        check.That(Vendors.Contains(Vendor), "vendor", $"'{Vendor}' is not one of {string.Join(", ", Vendors)}");
        check.Range("coaPort", CoaPort, 1, 65535);
        check.That(Networks.Count is > 0 and <= MaxNetworks, "address", $"a device needs 1 to {MaxNetworks} addresses or ranges");
        foreach (var network in Networks)
        {
            var other = check.Config.Devices.Claiming(network).FirstOrDefault(device => device.Id != Id);
            check.That(other is null, "address", $"{network} already belongs to the device '{other?.Name}'");
        }

        foreach (var id in GroupIds)
        {
            check.Exists<DeviceGroup>("groups", id);
        }

        var trees = GroupIds.Select(id => check.Config.All<DeviceGroup>().Find(id)?.Tree).OfType<string>();
        foreach (var (tree, count) in trees.CountBy(tree => tree, StringComparer.OrdinalIgnoreCase))
        {
            check.That(count == 1, "groups", $"a device is in one group of the tree '{tree}', not in {count}");
        }
    }
}
