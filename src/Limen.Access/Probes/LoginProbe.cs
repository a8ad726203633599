using Limen.Core.Attempts;
using Limen.Core.Collections;
using Limen.Core.Identities;
using Limen.Core.Profiling;
using Limen.Radius;

namespace Limen.Access.Probes;

/// <summary>Tells the profiler what a login shows of its endpoint: how it is connected, and its machine account.</summary>
internal static class LoginProbe
{
    private const string MachinePrefix = "host/";

    private static readonly AttributeDefinition PortType = RadiusDictionary.Find(VendorId.Standard, AttributeType.NasPortType)!;
    private static readonly AttributeDefinition ArubaSsid = RadiusDictionary.Find("Aruba", "Aruba-Essid-Name")!;

    private static ReadOnlySpan<byte> CiscoSsid => "cisco-wlan-ssid="u8;

    public static void Offer(Profiler profiler, Connection connection, RadiusPacket packet, string? userName)
    {
        if (connection.Mac is { } mac)
        {
            var login = Read(connection, packet, userName);
            profiler.Offer(mac, Probe.Radius, login.GetHashCode(), login, static login => login.Clues());
        }
    }

    public static Login Read(Connection connection, RadiusPacket packet, string? userName) => new(
        connection.NasPortType,
        connection.IsWireless ? Ssid(connection.CalledStationId, packet) : null,
        userName?.StartsWith(MachinePrefix, StringComparison.OrdinalIgnoreCase) == true
            ? userName[MachinePrefix.Length..]
            : null);

    // RFC 3580, 3.20: the access point's MAC, a colon and the SSID. Controllers that send only the MAC have their own way.
    private static string? Ssid(string? called, RadiusPacket packet)
    {
        foreach (var colon in (ReadOnlySpan<int>)[17, 14, 12])
        {
            if (called?.Length > colon + 1 && called[colon] == ':' && MacAddress.TryParse(called.AsSpan(0, colon), out _))
            {
                return called[(colon + 1)..];
            }
        }

        foreach (var attribute in packet.Attributes)
        {
            if (attribute.Is(VendorId.Cisco, CiscoType.AvPair) && attribute.Value.StartsWith(CiscoSsid))
            {
                return attribute.AsText()[CiscoSsid.Length..];
            }
        }

        return packet.Attributes.GetText(ArubaSsid.Vendor, ArubaSsid.Type);
    }

    internal readonly record struct Login(uint? NasPortType, string? Ssid, string? MachineName)
    {
        public ValueList<NamedValue> Clues()
        {
            NamedValue[] clues =
            [
                new(ClueNames.PortType, NasPortType is { } type ? PortType.ValueNames.GetValueOrDefault(type) ?? $"{type}" : ""),
                new(ClueNames.Ssid, Ssid ?? ""),
                new(ClueNames.MachineName, MachineName ?? ""),
            ];
            return [.. clues.Where(clue => clue.Value.Length > 0)];
        }
    }
}
