using System.Net;
using Limen.Core.Collections;
using Limen.Core.Configuration;

namespace Limen.Core.Devices;

/// <summary>Finds the device that a packet's source address belongs to.</summary>
public sealed class DeviceDirectory
{
    private readonly ILookup<(UInt128 Prefix, int Length), NetworkDevice> _byNetwork;
    private readonly Dictionary<(UInt128 Prefix, int Length), NetworkDevice> _first;
    private readonly int[] _lengths;
    private readonly Dictionary<ValueList<Guid>, ValueList<string>> _groupNames;

    internal DeviceDirectory(Table<NetworkDevice> devices, Table<DeviceGroup> groups)
    {
        _groupNames = devices.Select(device => device.GroupIds).Distinct()
            .ToDictionary(ids => ids, ValueList<string> (ids) => [.. ids.Select(id => groups.Find(id)?.Name).OfType<string>()]);
        _byNetwork = devices
            .SelectMany(device => device.Networks, (device, network) => (device, network))
            .ToLookup(entry => KeyOf(entry.network), entry => entry.device);
        _first = _byNetwork.ToDictionary(group => group.Key, group => group.First());
        _lengths = [.. _first.Keys.Select(key => key.Length).Distinct().OrderDescending()];
    }

    public NetworkDevice? Find(IPAddress source)
    {
        var number = Addresses.ToNumber(source);
        var isIPv4 = Addresses.IsIPv4(number);
        foreach (var length in _lengths)
        {
            // ::/0 covers the mapped IPv4 range as a number, but an operator who writes it means IPv6 only.
            if ((!isIPv4 || length >= Addresses.MappedPrefixLength)
                && _first.TryGetValue((Mask(number, length), length), out var device)
                && (device.Excluded.Count == 0 || !device.Excluded.Any(range => range.Contains(source))))
            {
                return device.SharedSecret is null ? null : device;
            }
        }

        return null;
    }

    public ValueList<string> GroupNames(NetworkDevice device) => _groupNames[device.GroupIds];

    internal IEnumerable<NetworkDevice> Claiming(IPNetwork network) => _byNetwork[KeyOf(network)];

    private static (UInt128, int) KeyOf(IPNetwork network) =>
        (Addresses.ToNumber(network.BaseAddress), network.PrefixLength + 128 - Addresses.Width(network.BaseAddress));

    private static UInt128 Mask(UInt128 number, int length) => length == 0 ? 0 : number & (UInt128.MaxValue << (128 - length));
}
