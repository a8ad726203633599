using Limen.Core.Identities;

namespace Limen.Web.Ers.Lists;

/// <summary>
/// A run of a MAC's hex digits in any spelling, compared as a number so that a scan makes no strings. A separator stands
/// between two bytes, so <c>0:5</c> is in 02:00:5E but not in 02:05:00.
/// </summary>
/// <param name="Digits">Their value.</param>
/// <param name="Length">How many there are.</param>
/// <param name="Starts">A bit for each digit of a MAC at which the separators allow it to start.</param>
internal readonly record struct MacPart(ulong Digits, int Length, int Starts)
{
    private const int Whole = 12;

    /// <summary>A bit for each digit that has a separator before it.</summary>
    private const int Separated = 0b0101_0101_0100;

    /// <summary>Null for text that is no part of any MAC.</summary>
    public static MacPart? Parse(string text)
    {
        var part = new MacPart(0, 0, ~0);
        foreach (var character in text)
        {
            if (char.IsAsciiHexDigit(character) && part.Length < Whole)
            {
                var digit = (uint)(character <= '9' ? character - '0' : (character | 0x20) - 'a' + 10);
                part = part with { Digits = (part.Digits << 4) | digit, Length = part.Length + 1 };
            }
            else if (character is ':' or '-' or '.' or ' ' && (part.Starts & (Separated >> part.Length)) != 0)
            {
                part = part with { Starts = part.Starts & (Separated >> part.Length) };
            }
            else
            {
                return MacAddress.TryParse(text, out var mac) ? new(mac.Value, Whole, ~0) : null;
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

    private bool Fits(int start) => (Starts & (1 << start)) != 0;

    private ulong At(MacAddress address, int start) =>
        (address.Value >> (4 * (Whole - start - Length))) & ((1UL << (4 * Length)) - 1);
}
