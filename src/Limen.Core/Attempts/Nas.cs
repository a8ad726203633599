using System.Net;
using Limen.Core.Collections;

namespace Limen.Core.Attempts;

/// <summary>The device that sent a packet: what we know of it, and what it says of itself.</summary>
public sealed record Nas
{
    /// <summary>The packet's source address. Nothing inside a packet is trusted as much.</summary>
    public required IPAddress Source { get; init; }

    /// <summary>Our address that took the packet.</summary>
    public IPAddress? Destination { get; init; }

    /// <summary>Which of several nodes took the packet. Null on a lone server.</summary>
    public string? Node { get; init; }

    /// <summary>The configured device; empty for a stranger.</summary>
    public Guid DeviceId { get; init; }

    public string? DeviceName { get; init; }

    /// <summary>Full names, such as <c>Location#All Locations</c>.</summary>
    public ValueList<string> DeviceGroups { get; init; }

    /// <summary>NAS-IP-Address, if it was sent.</summary>
    public IPAddress? IPv4Address { get; init; }

    /// <summary>NAS-IPv6-Address, if it was sent.</summary>
    public IPAddress? IPv6Address { get; init; }

    public string? Identifier { get; init; }

    /// <summary>The address to show for the device.</summary>
    public IPAddress Address => IPv4Address ?? IPv6Address ?? Source;

    /// <summary>
    /// The device's group in one tree, without the tree's name: <c>All Locations#Berlin</c> for <c>Location</c>.
    /// </summary>
    public string? GroupIn(string tree) =>
        DeviceGroups.FirstOrDefault(name =>
            name.StartsWith($"{tree}#", StringComparison.OrdinalIgnoreCase))?[(tree.Length + 1)..];
}
