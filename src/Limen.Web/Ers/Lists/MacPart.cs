using Limen.Core.Identities;

namespace Limen.Web.Ers.Lists;

/// <summary>
/// A run of a MAC's hex digits in any spelling, compared as a number so that a scan makes no strings. A separator stands
/// between two bytes, so <c>0:5</c> is in 02:00:5E but not in 02:05:00.
/// </summary>
/// <param name="Digits">Their value.</param>
/// <param name="Length">How many there are.</param>
/// <param name="Parity">Whether the first is a byte's high digit (0) or low digit (1), if a separator says so.</param>
internal readonly record struct MacPart(ulong Digits, int Length, int? Parity)
{
    private const int Whole = 12;

    /// <summary>Null for text that is no part of any MAC.</summary>
    public static MacPart? Parse(string text)
    {
        var part = default(MacPart);
        foreach (var character in text)
        {
            if (char.IsAsciiHexDigit(character) && part.Length < Whole)
            {
                var digit = (uint)(character <= '9' ? character - '0' : (character | 0x20) - 'a' + 10);
                part = part with { Digits = (part.Digits << 4) | digit, Length = part.Length + 1 };
            }
            else if (character is ':' or '-' or '.' or ' ' && (part.Parity ?? part.Length % 2) == part.Length % 2)
            {
                part = part with { Parity = part.Length % 2 };
            }
            else
            {
                return MacAddress.TryParse(text, out var mac) ? new(mac.Value, Whole, 0) : null;
            }
        }

        return part.Length > 0 ? part : null;
    }

    /// <summary>How the address compares with this part: whole, or as a prefix only by as many digits as this has.</summary>
    public int Order(MacAddress address, bool asPrefix)
    {
        var order = At(address, 0).CompareTo(Digits);
        var isEqual = Fits(0) && (asPrefix || Length == Whole);
        return order == 0 && !isEqual ? 1 : order;
    }

    public bool Ends(MacAddress address) => IsAt(address, Whole - Length);

    public bool IsIn(MacAddress address)
    {
        for (var start = 0; start + Length <= Whole; start++)
        {
            if (IsAt(address, start))
            {
                return true;
            }
        }

        return false;
    }

    private bool IsAt(MacAddress address, int start) => At(address, start) == Digits && Fits(start);

    private bool Fits(int start) => Parity is null || Parity == start % 2;

    private ulong At(MacAddress address, int start) =>
        (address.Value >> (4 * (Whole - start - Length))) & ((1UL << (4 * Length)) - 1);
}
