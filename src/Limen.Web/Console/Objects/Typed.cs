using System.Globalization;
using System.Net;
using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Core.Devices;
using Choices = System.Collections.Generic.IEnumerable<(string Value, string Label)>;

namespace Limen.Web.Console.Objects;

/// <summary>Reads what was typed into a form. A <see cref="FormatException"/> says what is wrong with it.</summary>
internal static class Typed
{
    public static string? OrNull(string text) => text.Trim() is { Length: > 0 } trimmed ? trimmed : null;

    public static IEnumerable<string> Lines(string text) => text.Split('\n').Where(line => !string.IsNullOrWhiteSpace(line));

    public static int Number(string text) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : throw Refuse(text, "a whole number");

    public static Guid Id(string text) => Guid.TryParse(text, out var id) ? id : throw Refuse(text, "one of the choices");

    public static IPNetwork Network(string text) => Addresses.TryParseNetwork(text, out var network)
        ? network
        : throw Refuse(text, Addresses.NetworkForm);

    public static NamedValue Pair(string line) =>
        line.Split('=', 2, StringSplitOptions.TrimEntries) is [[_, ..] name, [_, ..] value]
            ? new(name, value)
            : throw Refuse(line, "of the form name = value");

    public static Choices Options(IEnumerable<Entity> targets) => targets.Select(target => (target.Id.ToString(), target.Name));

    public static Choices Options(IEnumerable<string> words) => words.Select(word => (word, word));

    public static FormatException Missing() => new("a value is required");

    public static FormatException Refuse(string text, string expected) => new($"'{text}' is not {expected}");
}
