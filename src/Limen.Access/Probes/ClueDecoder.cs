using System.Buffers.Binary;
using System.Text;
using Limen.Core.Collections;
using Limen.Core.Profiling;

namespace Limen.Access.Probes;

/// <summary>Turns one TLV or option into a clue. One that is of no use to profiles, or is malformed, gives null.</summary>
internal static class ClueDecoder
{
    private const int MaxLabelLength = 63;

    private static readonly string[] CdpCapabilities =
        ["Router", "Trans-Bridge", "Source-Route-Bridge", "Switch", "Host", "IGMP", "Repeater", "Phone"];

    private static readonly string[] LldpCapabilities =
        ["Other", "Repeater", "Bridge", "WLAN-AP", "Router", "Telephone", "DOCSIS", "Station"];

    public static NamedValue? Cdp(int type, ReadOnlySpan<byte> value) => type switch
    {
        1 => Text(ClueNames.CdpDeviceId, value),
        4 when value.Length == 4 => Flags(ClueNames.CdpCapabilities, CdpCapabilities, value[3]),
        5 => Text(ClueNames.CdpVersion, value),
        6 => Text(ClueNames.CdpPlatform, value),
        _ => null,
    };

    public static NamedValue? Lldp(int type, ReadOnlySpan<byte> value) => type switch
    {
        5 => Text(ClueNames.LldpSystemName, value),
        6 => Text(ClueNames.LldpDescription, value),

        // Two bytes of what the system could do, then two of what is enabled.
        7 when value.Length == 4 => Flags(ClueNames.LldpCapabilities, LldpCapabilities, value[3]),

        // An organisation's identifier and its subtype: TIA's inventory (TIA-1057), and IANA's MUD (RFC 8520, 12).
        127 when value.Length > 4 => BinaryPrimitives.ReadUInt32BigEndian(value) switch
        {
            0x0012BB_09 => Text(ClueNames.LldpManufacturer, value[4..]),
            0x0012BB_0A => Text(ClueNames.LldpModel, value[4..]),
            0x00005E_01 => Text(ClueNames.MudUrl, value[4..]),
            _ => null,
        },
        _ => null,
    };

    public static NamedValue? Http(int type, ReadOnlySpan<byte> value) => type == 1 ? Text(ClueNames.UserAgent, value) : null;

    /// <summary>Whether <see cref="Dhcp"/> reads this option. Others, such as the address asked for, keep changing.</summary>
    public static bool IsDhcpClue(int code) => code is 12 or 55 or 60 or 61 or 77 or 81 or 161;

    public static NamedValue? Dhcp(int code, ReadOnlySpan<byte> value) => value.IsEmpty ? null : code switch
    {
        12 => Text(ClueNames.HostName, value),
        55 => new(ClueNames.DhcpRequestList, string.Join(',', value.ToArray())),
        60 => Text(ClueNames.DhcpVendorClass, value),
        61 => new(ClueNames.DhcpClientId, BitConverter.ToString(value.ToArray()).Replace('-', ':')),

        // RFC 3004 puts a length before each class, and Windows sends bare text.
        77 => Counted(value, ',', byte.MaxValue) is { } classes
            ? new(ClueNames.DhcpUserClass, classes)
            : Text(ClueNames.DhcpUserClass, value),

        // Flags and two result codes come first. Flag E says that the name is in DNS's own format (RFC 4702, 2.1).
        81 when value.Length > 3 && (value[0] & 4) == 0 => Text(ClueNames.Fqdn, value[3..]),
        81 when value.Length > 3 && Counted(value[3..].TrimEnd((byte)0), '.', MaxLabelLength) is { Length: > 0 } name =>
            new(ClueNames.Fqdn, name),
        161 => Text(ClueNames.MudUrl, value),
        _ => null,
    };

    public static NamedValue? Text(string name, ReadOnlySpan<byte> value) =>
        Intake.ConnectionReader.Text(value) is { } text ? new(name, text) : null;

    private static NamedValue? Flags(string name, string[] words, byte bits) =>
        bits == 0 ? null : new(name, string.Join(',', words.Where((_, bit) => (bits >> bit & 1) != 0)));

    /// <summary>Joins pieces of text that each follow their length. Null unless they fill the value exactly.</summary>
    private static string? Counted(ReadOnlySpan<byte> value, char separator, int longest)
    {
        var pieces = new List<string>();
        for (; !value.IsEmpty; value = value[(1 + value[0])..])
        {
            if (value[0] == 0 || value[0] > longest || value[0] >= value.Length)
            {
                return null;
            }

            pieces.Add(Encoding.UTF8.GetString(value.Slice(1, value[0])));
        }

        return string.Join(separator, pieces);
    }
}
