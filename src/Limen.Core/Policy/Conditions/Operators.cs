using System.Collections.Concurrent;
using System.Globalization;
using System.Text.RegularExpressions;
using Limen.Core.Devices;

namespace Limen.Core.Policy;

/// <summary>One way to compare. A negative operator has the same test as its opposite.</summary>
/// <param name="Name">As ISE's API spells it.</param>
/// <param name="Test">Makes the test for a value. Throws <see cref="FormatException"/> if the value does not suit it.</param>
internal sealed record Comparison(string Name, Func<string, Predicate<string>> Test, bool IsNegative = false)
{
    public bool IsEquality => Name is Operators.Equal or "notEquals";

    public bool IgnoresSeparators => Name.StartsWith("mac", StringComparison.Ordinal);
}

/// <summary>The operators of an <see cref="AttributeCondition"/>.</summary>
public static class Operators
{
    public const string Equal = "equals";

    private const StringComparison NoCase = StringComparison.OrdinalIgnoreCase;
    private const int MaxPatternsKept = 4096;

    // Building a linear-time expression takes milliseconds, and the policy is compiled anew at every change.
    private static readonly ConcurrentDictionary<string, Regex> Patterns = new();

    private static readonly Dictionary<string, Comparison> All = Define()
        .ToDictionary(c => c.Name, StringComparer.OrdinalIgnoreCase);

    public static IEnumerable<string> Names => All.Keys;

    internal static Comparison? Find(string name) => All.GetValueOrDefault(name);

    private static IEnumerable<Comparison> Define()
    {
        (string Name, Func<string, Predicate<string>> Test)[] textual =
        [
            ("Equals", wanted => value => value.Equals(wanted, NoCase)),
            ("Contains", wanted => value => value.Contains(wanted, NoCase)),
            ("StartsWith", wanted => value => value.StartsWith(wanted, NoCase)),
            ("EndsWith", wanted => value => value.EndsWith(wanted, NoCase)),
            ("In", wanted => new HashSet<string>([wanted, .. Items(wanted)], StringComparer.OrdinalIgnoreCase).Contains),
        ];
        foreach (var (name, test) in textual)
        {
            yield return new($"{char.ToLowerInvariant(name[0])}{name[1..]}", test);
            yield return new($"not{name}", test, IsNegative: true);
            yield return new($"mac{name}", OnDigits);
            yield return new($"macNot{name}", OnDigits, IsNegative: true);

            Predicate<string> OnDigits(string wanted)
            {
                var digits = Items(wanted).Select(Digits).ToList();
                var passes = digits.Count > 0 && digits.All(item => item.Length > 0 && item.All(char.IsAsciiHexDigit))
                    ? test(string.Join(',', digits))
                    : throw new FormatException("a MAC address or a part of one");
                return value => passes(Digits(value));
            }
        }

        yield return new("matches", wanted => Pattern(wanted).IsMatch);
        yield return new("greaterThan", wanted => OnNumbers(wanted, order => order > 0));
        yield return new("greaterOrEquals", wanted => OnNumbers(wanted, order => order >= 0));
        yield return new("lessThan", wanted => OnNumbers(wanted, order => order < 0));
        yield return new("lessOrEquals", wanted => OnNumbers(wanted, order => order <= 0));
        yield return new("ipEquals", InNetwork);
        yield return new("ipNotEquals", InNetwork, IsNegative: true);
        yield return new("ipGreaterThan", wanted => OnAddresses(wanted, order => order > 0));
        yield return new("ipLessThan", wanted => OnAddresses(wanted, order => order < 0));
    }

    private static string[] Items(string list) =>
        list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    internal static string Digits(string mac) =>
        mac.AsSpan().ContainsAny(':', '-', '.') ? mac.Replace(":", "").Replace("-", "").Replace(".", "") : mac;

    private static Regex Pattern(string pattern)
    {
        const RegexOptions Options = RegexOptions.NonBacktracking | RegexOptions.IgnoreCase | RegexOptions.Singleline;
        if (Patterns.Count >= MaxPatternsKept)
        {
            Patterns.Clear();
        }

        try
        {
            return Patterns.GetOrAdd(pattern, static text =>
            {
                // Alone first, so that "a)|(b" cannot slip out of the anchors.
                _ = new Regex(text);
                return new($@"\A(?:{text})\z", Options);
            });
        }
        catch (Exception e) when (e is ArgumentException or NotSupportedException)
        {
            throw new FormatException(
                $"a regular expression without back-references or look-arounds ({e.Message.TrimEnd('.')})", e);
        }
    }

    /// <summary>Numbers, or dates as YYYY-MM-DD.</summary>
    private static Predicate<string> OnNumbers(string wanted, Predicate<int> holds)
    {
        var bound = Number(wanted) ?? throw new FormatException("a number, or a date such as 2026-03-01");
        return value => Number(value) is { } number && holds(number.CompareTo(bound));

        static decimal? Number(string text) =>
            decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var n) ? n
            : DateOnly.TryParseExact(text, "yyyy-MM-dd", out var day) ? day.DayNumber
            : null;
    }

    private static Predicate<string> InNetwork(string wanted) => Addresses.TryParseNetwork(wanted, out var network)
        ? value => Addresses.TryParse(value, out var address) && network.Contains(address)
        : throw new FormatException("an IP address or a CIDR range");

    private static Predicate<string> OnAddresses(string wanted, Predicate<int> holds) => Addresses.TryParse(wanted, out var bound)
        ? value => Addresses.TryParse(value, out var address) && address.AddressFamily == bound.AddressFamily
            && holds(Addresses.ToNumber(address).CompareTo(Addresses.ToNumber(bound)))
        : throw new FormatException("an IP address");
}
