using Limen.Core.Collections;
using Limen.Core.Identities;

namespace Limen.Core.Profiling;

/// <summary>Where a clue came from. The names are stored.</summary>
public enum Probe
{
    /// <summary>The attributes of a login.</summary>
    Radius,

    /// <summary>What a device's sensor heard the endpoint say, and passed on in accounting.</summary>
    Sensor,
    Dhcp,
}

/// <summary>One thing that is known about an endpoint, and since when it has had this value.</summary>
public sealed record Clue(string Name, string Value, Probe Source, DateTime Since)
{
    public const int MaxValueLength = 256;
    public const int MaxPerEndpoint = 32;
}

/// <summary>What one packet says about an endpoint. The names are from <see cref="ClueNames"/>.</summary>
public sealed record Observation(MacAddress Mac, Probe Source, ValueList<NamedValue> Clues);

/// <summary>The vendors of MAC addresses.</summary>
public interface IMacVendors
{
    /// <summary>The organisation that the IEEE gave the address to, if any.</summary>
    string? Find(MacAddress mac);
}

/// <summary>What a profile's checks can test, under ISE's names where it has them.</summary>
public static class ClueNames
{
    /// <summary>The MAC itself. It and the next two are worked out afresh and never stored.</summary>
    public const string Mac = "MACAddress";
    public const string Vendor = "OUI";

    /// <summary><c>true</c> for a locally administered MAC, as phones make up for each network.</summary>
    public const string RandomMac = "RandomMAC";

    public const string PortType = "NAS-Port-Type";
    public const string Ssid = "SSID";

    /// <summary>The name of a machine account that logs in as <c>host/name</c>.</summary>
    public const string MachineName = "MachineName";

    public const string HostName = "host-name";
    public const string Fqdn = "client-fqdn";

    /// <summary>Option 55, as decimal numbers in the client's order with commas and no spaces: <c>1,3,6,15</c>.</summary>
    public const string DhcpRequestList = "dhcp-parameter-request-list";
    public const string DhcpVendorClass = "dhcp-class-identifier";
    public const string DhcpUserClass = "dhcp-user-class-id";
    public const string DhcpClientId = "dhcp-client-identifier";

    public const string CdpDeviceId = "cdpCacheDeviceId";
    public const string CdpPlatform = "cdpCachePlatform";
    public const string CdpVersion = "cdpCacheVersion";

    /// <summary>
    /// Words with commas, from: Router, Trans-Bridge, Source-Route-Bridge, Switch, Host, IGMP, Repeater, Phone.
    /// </summary>
    public const string CdpCapabilities = "cdpCacheCapabilities";

    public const string LldpSystemName = "lldpSystemName";
    public const string LldpDescription = "lldpSystemDescription";

    /// <summary>
    /// The enabled ones, as words with commas, from: Other, Repeater, Bridge, WLAN-AP, Router, Telephone, DOCSIS, Station.
    /// </summary>
    public const string LldpCapabilities = "lldpCacheCapabilities";

    /// <summary>From LLDP-MED's inventory.</summary>
    public const string LldpManufacturer = "lldpMedManufacturer";
    public const string LldpModel = "lldpMedModel";

    /// <summary>RFC 8520, from DHCP or LLDP.</summary>
    public const string MudUrl = "mud-url";
    public const string UserAgent = "User-Agent";

    /// <summary>What a VPN client says of itself.</summary>
    public const string DevicePlatform = "device-platform";
    public const string DeviceType = "device-type";

    public static IReadOnlyList<string> All { get; } =
    [
        Mac, Vendor, RandomMac, PortType, Ssid, MachineName, HostName, Fqdn, DhcpRequestList, DhcpVendorClass, DhcpUserClass,
        DhcpClientId, CdpDeviceId, CdpPlatform, CdpVersion, CdpCapabilities, LldpSystemName, LldpDescription, LldpCapabilities,
        LldpManufacturer, LldpModel, MudUrl, UserAgent, DevicePlatform, DeviceType,
    ];
}
