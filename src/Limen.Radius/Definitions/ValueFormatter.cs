using System.Buffers.Binary;
using System.Globalization;
using System.Net;
using System.Text;
using System.Text.Unicode;

namespace Limen.Radius;

/// <summary>Turns an attribute's bytes into text that holds no control characters.</summary>
internal static class ValueFormatter
{
    public const string HexPrefix = "0x";

    public static string Format(AttributeDefinition entry, ReadOnlySpan<byte> value) => (entry.DataType, value.Length) switch
    {
        (DataType.Text, _) => Text(entry.IsTagged ? RadiusAttribute.WithoutTag(value) : value),
        (DataType.Octets, _) when ReadsAsText(value) => Text(value),
        (DataType.Number, 4) => Number(entry, BinaryPrimitives.ReadUInt32BigEndian(value)),
        (DataType.Time, 4) => BinaryPrimitives.ReadUInt32BigEndian(value).ToString(CultureInfo.InvariantCulture),
        (DataType.Ipv4Address, 4) or (DataType.Ipv6Address, 16) => new IPAddress(value).ToString(),
        (DataType.Ipv6Prefix, >= 2 and <= 18) when value[1] <= 128 => Prefix(value),
        (DataType.InterfaceId, 8) =>
            string.Join(':', Convert.ToHexStringLower(value).Chunk(4).Select(group => new string(group))),
        _ => Hex(value),
    };

    public static string Hex(ReadOnlySpan<byte> value) => HexPrefix + Convert.ToHexStringLower(value);

    private static bool ReadsAsText(ReadOnlySpan<byte> value) =>
        !value.ContainsAnyExceptInRange((byte)' ', (byte)'~') && !value.StartsWith("0x"u8);

    private static string Text(ReadOnlySpan<byte> value)
    {
        // Some devices send the terminator of a C string.
        var content = value is [.. var before, 0] ? before : value;
        var text = Utf8.IsValid(content) ? Encoding.UTF8.GetString(content) : null;
        return text is null || text.AsSpan().ContainsAnyInRange('\0', '\x1F') || text.AsSpan().ContainsAnyInRange('\x7F', '\x9F')
            ? Hex(value)
            : text;
    }

    private static string Number(AttributeDefinition definition, uint raw)
    {
        var number = definition.IsTagged ? raw & 0xFFFFFF : raw;
        return definition.ValueNames.GetValueOrDefault(number) ?? number.ToString(CultureInfo.InvariantCulture);
    }

    private static string Prefix(ReadOnlySpan<byte> value)
    {
        Span<byte> address = stackalloc byte[16];
        value[2..].CopyTo(address);
        return $"{new IPAddress(address)}/{value[1]}";
    }
}
