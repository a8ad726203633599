using System.Globalization;
using System.Net;
using Limen.Core.Devices;
using Limen.Core.Identities;

namespace Limen.Web.Monitoring.Requests;

/// <summary>Reads single arguments of a call. A bad one throws <see cref="CallFailedException"/>.</summary>
internal static class Arguments
{
    public static bool IsNull(string text) => text.Equals("null", StringComparison.OrdinalIgnoreCase);

    public static bool IsNumber(string text) => text.Length > 0 && text.All(char.IsAsciiDigit);

    /// <summary>A number too large to hold reads as the largest, since every use cuts it down further.</summary>
    public static int Number(string text, string meaning) =>
        !IsNumber(text) ? throw new CallFailedException($"The {meaning} must be a whole number from 0 up; it is '{text}'.")
        : int.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : int.MaxValue;

    public static IPAddress Address(string text) =>
        Addresses.TryParse(text, out var address)
            ? address
            : throw new CallFailedException($"'{text}' is no IPv4 or IPv6 address.");

    /// <summary>A MAC in its one spelling. Other text may be a VPN peer's Calling-Station-Id, and stays as it is.</summary>
    public static string Station(string text) => MacAddress.ParseOrNull(text)?.ToString() ?? text;
}
