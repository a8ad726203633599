using System.Globalization;
using System.Text.RegularExpressions;

namespace Limen.Core;

/// <summary>Reads a length of time as people type it: 90s, 15m, 1h, 5d.</summary>
public static partial class Durations
{
    /// <summary>Null if it is not of that form. The number may be too large for a <see cref="TimeSpan"/>.</summary>
    public static long? SecondsOf(string text) => Pattern().Match(text.Trim()) is { Success: true } match
        ? long.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture)
            * char.ToLowerInvariant(match.Groups[2].Value[0]) switch { 's' => 1, 'm' => 60, 'h' => 3600, _ => 86400 }
        : null;

    [GeneratedRegex("^([0-9]{1,12}) ?([smhdSMHD])$")]
    private static partial Regex Pattern();
}
