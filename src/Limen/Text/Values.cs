using System.Globalization;
using System.Net;
using Limen.Core;
using Limen.Core.Devices;
using Limen.Core.Identities;

namespace Limen.Text;

/// <summary>
/// Reads the values that flags, settings and table cells share. A <see cref="FormatException"/> says what is wrong with the
/// value; the caller adds where it came from.
/// </summary>
internal static class Values
{
    /// <summary>Ten years: anything longer is a slip, and would overflow date arithmetic sooner or later.</summary>
    private const int MaxDurationDays = 3650;

    public static bool Boolean(string text) => text.Trim().ToLowerInvariant() switch
    {
        "true" or "yes" or "on" or "1" => true,
        "false" or "no" or "off" or "0" => false,
        _ => throw Refuse(text, "is neither true nor false"),
    };

    public static int Port(string text) =>
        ushort.TryParse(text.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out var port)
        ? port
        : throw Refuse(text, "is not a port number (65535 at most)");

    public static int Count(string text) => int.TryParse(text, CultureInfo.InvariantCulture, out var count) && count > 0
        ? count
        : throw Refuse(text, "is not a whole number above 0");

    public static TimeSpan Duration(string text)
    {
        var seconds = Durations.SecondsOf(text) ?? throw Refuse(text, "is not a duration such as 90s, 15m, 1h or 5d");
        return seconds is > 0 and <= MaxDurationDays * 86400L
            ? TimeSpan.FromSeconds(seconds)
            : throw Refuse(text, $"is not between 1s and {MaxDurationDays}d");
    }

    public static MacAddress Mac(string text) =>
        MacAddress.ParseOrNull(text) ?? throw Refuse(text, "is not a MAC address such as 02:00:5E:10:00:01");

    public static IPAddress Address(string text) =>
        Addresses.TryParse(text, out var address) ? address : throw Refuse(text, "is not an IPv4 or IPv6 address");

    public static IPNetwork Network(string text) => Addresses.TryParseNetwork(text, out var network)
        ? network
        : throw Refuse(text, $"is not {Addresses.NetworkForm}");

    public static T OneOf<T>(string text, params (string Name, T Value)[] choices) =>
        Array.FindIndex(
            choices, choice => choice.Name.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase)) is >= 0 and var index
            ? choices[index].Value
            : throw Refuse(text, $"is not one of {string.Join(", ", choices.Select(choice => choice.Name))}");

    public static string[] List(string text) =>
        text.Split([',', ';', '|', '\n'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    public static FormatException Refuse(string text, string why) => new($"{Printable.Quote(text)} {why}");
}
