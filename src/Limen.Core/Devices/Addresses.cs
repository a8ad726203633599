using System.Buffers.Binary;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace Limen.Core.Devices;

/// <summary>Reads IP addresses as operators mean them. The framework alone takes "10.1" and octal "010.0.0.1" too.</summary>
public static class Addresses
{
    /// <summary>What <see cref="TryParseNetwork"/> takes, for a refusal.</summary>
    public const string NetworkForm = "an IP address or a range such as 192.0.2.0/24";

    internal const int MappedPrefixLength = 96;

    public static bool TryParse(string text, [NotNullWhen(true)] out IPAddress? address)
    {
        text = text.Trim();
        if (text.Contains(':'))
        {
            address = text.AsSpan().ContainsAny('[', '%') || !IPAddress.TryParse(text, out var parsed) ? null
                : parsed.IsIPv4MappedToIPv6 ? parsed.MapToIPv4() : parsed;
            return address is not null;
        }

        var parts = text.Split('.');
        var bytes = new byte[4];
        var valid = parts.Length == bytes.Length;
        for (var i = 0; valid && i < bytes.Length; i++)
        {
            valid = byte.TryParse(parts[i], NumberStyles.None, CultureInfo.InvariantCulture, out bytes[i]);
        }

        address = valid ? new(bytes) : null;
        return address is not null;
    }

    /// <summary>Reads an address or a CIDR range. Bits beyond the prefix are cleared: 192.0.2.7/24 is 192.0.2.0/24.</summary>
    public static bool TryParseNetwork(string text, out IPNetwork network)
    {
        network = default;
        var parts = text.Split('/', 2, StringSplitOptions.TrimEntries);
        if (!TryParse(parts[0], out var address))
        {
            return false;
        }

        var length = Width(address);
        if (parts.Length == 2
            && !(int.TryParse(parts[1], NumberStyles.None, CultureInfo.InvariantCulture, out length) && length <= Width(address)))
        {
            return false;
        }

        network = new(address, length);
        return true;
    }

    /// <summary>A single address without its prefix length, and a range with it.</summary>
    public static string Format(IPNetwork network) =>
        network.PrefixLength == Width(network.BaseAddress) ? network.BaseAddress.ToString() : network.ToString();

    public static int Width(IPAddress address) => address.AddressFamily == AddressFamily.InterNetwork ? 32 : 128;

    /// <summary>The address as a number, with IPv4 in its mapped range (::ffff:0:0/96).</summary>
    internal static UInt128 ToNumber(IPAddress address)
    {
        Span<byte> bytes = stackalloc byte[16];
        address.TryWriteBytes(bytes, out var length);
        return length == 4
            ? 0xFFFF_0000_0000UL | BinaryPrimitives.ReadUInt32BigEndian(bytes)
            : BinaryPrimitives.ReadUInt128BigEndian(bytes);
    }

    internal static bool IsIPv4(UInt128 number) => number >> 32 == 0xFFFF;
}
