using System.Buffers;

namespace Limen.Core.Identities;

/// <summary>A 48-bit hardware address. It reads every common spelling and writes <c>02:00:5E:10:00:01</c>.</summary>
public readonly record struct MacAddress(ulong Value)
{
    private static readonly SearchValues<char> Separators = SearchValues.Create(":-. ");

    /// <summary>Locally administered, as the addresses are that phones make up for each network.</summary>
    public bool IsRandom => (Value >> 40 & 2) != 0;

    /// <summary>Neither all zeros nor the broadcast address.</summary>
    public bool IsOneDevice => Value is not (0 or 0xFFFF_FFFF_FFFF);

    public static MacAddress Parse(string text) =>
        TryParse(text, out var mac) ? mac : throw new FormatException($"'{text}' is not a MAC address.");

    public static MacAddress? ParseOrNull(ReadOnlySpan<char> text) => TryParse(text, out var mac) ? mac : null;

    /// <summary>
    /// Reads one, two, three or six equal groups of hex digits with one kind of separator. Four groups are refused
    /// because 192.168.100.200 is not a MAC. Six groups may drop leading zeros, as BSD's arp prints them.
    /// </summary>
    public static bool TryParse(ReadOnlySpan<char> text, out MacAddress mac)
    {
        mac = default;
        text = text.Trim();
        var first = text.IndexOfAny(Separators);
        var separator = first < 0 ? ':' : text[first];
        var groups = text.Count(separator) + 1;
        if (groups is not (1 or 2 or 3 or 6))
        {
            return false;
        }

        var width = 12 / groups;
        var shortest = groups == 6 && separator == ':' ? 1 : width;
        ulong value = 0;
        foreach (var range in text.Split(separator))
        {
            var digits = text[range];
            if (digits.Length < shortest || digits.Length > width)
            {
                return false;
            }

            value <<= 4 * (width - digits.Length);
            foreach (var digit in digits)
            {
                if (!char.IsAsciiHexDigit(digit))
                {
                    return false;
                }

                value = (value << 4) | (uint)(digit <= '9' ? digit - '0' : (digit | 0x20) - 'a' + 10);
            }
        }

        mac = new(value);
        return true;
    }

    public override string ToString() => ToString(':');

    public string ToString(char separator) => string.Create(17, (Value, separator), static (text, state) =>
    {
        text.Fill(state.separator);
        for (var digit = 0; digit < 12; digit++)
        {
            text[digit + (digit / 2)] = "0123456789ABCDEF"[(int)(state.Value >> (44 - (4 * digit))) & 0xF];
        }
    });
}
