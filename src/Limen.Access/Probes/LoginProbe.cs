using Limen.Core.Attempts;
using Limen.Core.Collections;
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
        connection.IsWireless ? connection.CalledSsid() ?? VendorSsid(packet) : null,
        userName?.StartsWith(MachinePrefix, StringComparison.OrdinalIgnoreCase) == true
            ? userName[MachinePrefix.Length..]
            : null);

    // Controllers that put only a MAC in Called-Station-Id have their own way.
    private static string? VendorSsid(RadiusPacket packet)
    {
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
