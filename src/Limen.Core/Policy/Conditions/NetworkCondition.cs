using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Core.Devices;

namespace Limen.Core.Policy;

/// <summary>
/// A named list of endpoints or of devices. Rules test it as <c>Network Condition:NAME equals true</c>, which holds if any
/// entry matches.
/// </summary>
public sealed record NetworkCondition : Entity
{
    private const int MaxEntries = 1000;

    /// <summary>Whether it lists devices and not endpoints.</summary>
    public bool OfDevices { get; init; }

    /// <summary>Addresses or CIDR ranges: the packet's source for devices, Framed-IP-Address for endpoints.</summary>
    public ValueList<string> Addresses { get; init; }

    public ValueList<Identities.MacAddress> Macs { get; init; }

    public ValueList<Guid> DeviceIds { get; init; }

    /// <summary>A group covers those below it.</summary>
    public ValueList<Guid> DeviceGroupIds { get; init; }

    internal override IEnumerable<Guid> References => DeviceIds.Concat(DeviceGroupIds);

    internal Func<Facts, string[]> Compile(ConfigSnapshot config)
    {
        var networks = Addresses.Select(text =>
            Devices.Addresses.TryParseNetwork(text, out var network) ? network : default).ToList();
        var groups = DeviceGroupIds.Select(id => $"{config.Find(id)?.Name}#").ToList();
        var macs = Macs.ToHashSet();
        return facts =>
        {
            var (connection, nas) = (facts.Connection, facts.Connection.Nas);
            var matches =
                ((OfDevices ? nas.Source : connection.FramedAddress) is { } address && networks.Exists(n => n.Contains(address)))
                || (connection.Mac is { } mac && macs.Contains(mac))
                || DeviceIds.Contains(nas.DeviceId)
                || groups.Exists(group =>
                    nas.DeviceGroups.Any(name => $"{name}#".StartsWith(group, StringComparison.OrdinalIgnoreCase)));
            return [matches ? "true" : "false"];
        };
    }

    internal override void Validate(Validator check)
    {
        check.Name(Name);
        var entries = Addresses.Count + Macs.Count + DeviceIds.Count + DeviceGroupIds.Count;
        check.That(entries is > 0 and <= MaxEntries, "entries", $"it needs 1 to {MaxEntries} entries");
        foreach (var text in Addresses)
        {
            check.That(
                Devices.Addresses.TryParseNetwork(text, out _), "addresses", $"'{text}' is not an IP address or a CIDR range");
        }

        DeviceIds.ToList().ForEach(id => check.Exists<NetworkDevice>("devices", id));
        DeviceGroupIds.ToList().ForEach(id => check.Exists<DeviceGroup>("deviceGroups", id));
    }
}
