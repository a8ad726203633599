using System.Buffers;
using System.Buffers.Binary;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Limen.Radius;

/// <summary>Turns what an operator writes into an attribute's bytes.</summary>
internal static class ValueParser
{
    public static byte[]? Parse(AttributeDefinition definition, string text) => definition.DataType switch
    {
        DataType.Octets when text.StartsWith(ValueFormatter.HexPrefix, StringComparison.Ordinal) => Hex(text[2..]),
        DataType.Text when definition.IsTagged && text is [<= (char)RadiusAttribute.MaxTag, ..] =>
            [0, .. Encoding.UTF8.GetBytes(text)],
        DataType.Text or DataType.Octets => Encoding.UTF8.GetBytes(text),
        DataType.Number or DataType.Time => Number(definition, text.Trim()),
        DataType.Ipv4Address => Address(text.Trim(), AddressFamily.InterNetwork),
        DataType.Ipv6Address => Address(text.Trim(), AddressFamily.InterNetworkV6),
        DataType.Ipv6Prefix => Prefix(text.Trim()),
        _ => InterfaceId(text.Trim()),
    };

    public static string Expectation(AttributeDefinition definition) => definition.DataType switch
    {
        DataType.Number when definition.ValueNames.Count > 0 =>
            $"a number from 0 to {Largest(definition)} or one of: {string.Join(", ", definition.ValueNames.Values)}",
        DataType.Number => $"a number from 0 to {Largest(definition)}",
        DataType.Time => "a number of seconds since 1970",
        DataType.Ipv4Address => "an IPv4 address such as 192.0.2.1",
        DataType.Ipv6Address => "an IPv6 address such as 2001:db8::1",
        DataType.Ipv6Prefix => "an IPv6 prefix such as 2001:db8::/64, with no bits set beyond its length",
        DataType.InterfaceId => "four groups of hex digits such as 0200:5eff:fe00:5301",
        _ => "text, or pairs of hex digits after 0x",
    };

    private static uint Largest(AttributeDefinition definition) => definition.IsTagged ? 0xFFFFFF : uint.MaxValue;

    private static byte[]? Hex(string digits)
    {
        var bytes = new byte[digits.Length / 2];
        var status = Convert.FromHexString(digits, bytes, out _, out _);
        return status == OperationStatus.Done && digits.Length % 2 == 0 ? bytes : null;
    }

    private static byte[]? Number(AttributeDefinition definition, string text)
    {
        // Names come first, because Tunnel-Medium-Type 6 is named "802".
        var number = definition.FindValue(text)
            ?? (uint.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var parsed) ? parsed : null);
        if (number is null || number > Largest(definition))
        {
            return null;
        }

        var bytes = new byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, number.Value);
        return bytes;
    }

    // IPAddress also reads "10.1", octal numbers, ports and zones, none of which would mean what the operator thinks.
    private static byte[]? Address(string text, AddressFamily family) =>
        IPAddress.TryParse(text, out var address) && address.AddressFamily == family
        && (family == AddressFamily.InterNetwork ? address.ToString() == text : !text.AsSpan().ContainsAny('[', '%'))
            ? address.GetAddressBytes()
            : null;

    private static byte[]? Prefix(string text) =>
        text.Split('/') is [var start, _] && Address(start, AddressFamily.InterNetworkV6) is { } address
        && IPNetwork.TryParse(text, out var network) && network.BaseAddress.Equals(new IPAddress(address))
            ? [0, (byte)network.PrefixLength, .. address[..((network.PrefixLength + 7) / 8)]]
            : null;

    private static byte[]? InterfaceId(string text) =>
        text.Split(':') is { Length: 4 } groups && groups.All(group => group.Length is >= 1 and <= 4)
            ? Hex(string.Concat(groups.Select(group => group.PadLeft(4, '0'))))
            : null;
}
