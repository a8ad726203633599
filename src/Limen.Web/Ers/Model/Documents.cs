using System.Text.Json.Nodes;
using Limen.Core.Configuration;

namespace Limen.Web.Ers.Model;

/// <summary>What is done with documents, whatever their resource. See <see cref="Resource"/>.</summary>
internal static class Documents
{
    /// <summary>The text of a field, or null if it is unset or empty.</summary>
    public static string? Text(this JsonNode? group, string name) => (string?)group?[name] is { Length: > 0 } text ? text : null;

    /// <summary>A member of an object as a client sent it, whatever the case of its name.</summary>
    public static JsonNode? Member(this JsonObject sent, string name) =>
        sent[name] ?? sent.FirstOrDefault(entry => entry.Key.Equals(name, StringComparison.OrdinalIgnoreCase)).Value;

    /// <summary>The text of such a member, or null if it is unset, empty or not a single value.</summary>
    public static string? Sent(this JsonObject sent, string name) =>
        (sent.Member(name) as JsonValue)?.ToString() is { Length: > 0 } text ? text : null;

    public static bool Flag(this JsonNode? group, string name) => (bool?)group?[name] ?? false;

    public static int? Number(this JsonNode? group, string name) =>
        group?[name] is JsonValue value ? value.TryGetValue(out int number) ? number : (int)value.GetValue<long>() : null;

    public static IEnumerable<JsonNode> Items(this JsonNode? group, string name) =>
        group?[name]?.AsArray().OfType<JsonNode>() ?? [];

    public static JsonArray ToArray<T>(this IEnumerable<T> items, Func<T, JsonNode?> node) => [.. items.Select(node)];

    /// <summary>A copy of <paramref name="under"/> with the values of <paramref name="over"/>, at any depth.</summary>
    public static JsonObject Merge(JsonObject under, JsonObject over)
    {
        var merged = under.DeepClone().AsObject();
        foreach (var (name, value) in over.Where(entry => entry.Value is not null))
        {
            merged[name] = value is JsonObject group && merged[name] is JsonObject old ? Merge(old, group) : value!.DeepClone();
        }

        return merged;
    }

    /// <summary>
    /// Takes the values out of <paramref name="document"/> and returns them in order, with defaults and without blanks.
    /// </summary>
    public static JsonObject Complete(ErsField shape, JsonObject document)
    {
        var result = new JsonObject();
        foreach (var field in shape.Fields)
        {
            document.TryGetPropertyValue(field.Name, out var value);
            document.Remove(field.Name);
            value = value switch
            {
                JsonObject group when field.Type == FieldType.Group => Complete(field, group),
                JsonArray items when field.Item is { Type: FieldType.Group } item =>
                    items.ToArray(each => Complete(item, each!.AsObject())),
                JsonValue when field.Type == FieldType.Text && (string?)value is "" => null,
                _ => value,
            };
            if ((value ?? field.Default?.DeepClone()) is { } present)
            {
                result[field.Name] = present;
            }
        }

        return shape.Open && document.Count > 0 ? Merge(result, document) : result;
    }

    public static void CheckRequired(ErsField shape, JsonObject document, Mistakes mistakes, string prefix = "")
    {
        foreach (var field in shape.Fields)
        {
            var value = document[field.Name];
            if (field.Required && value is null or JsonArray { Count: 0 })
            {
                mistakes.Missing(prefix + field.Name);
            }

            foreach (var group in Groups(value))
            {
                CheckRequired(field.Item ?? field, group, mistakes, $"{prefix}{field.Name}.");
            }
        }
    }

    /// <summary>Replaces with asterisks the secrets that this reader may not see.</summary>
    public static JsonObject Mask(ErsField shape, JsonObject document, bool mayWrite)
    {
        foreach (var (name, value) in document.ToList())
        {
            var field = shape.Find(name) ?? Unnamed(name, value);
            if ((field.Item ?? field) is { Type: FieldType.Group } inner)
            {
                foreach (var group in Groups(value))
                {
                    Mask(inner, group, mayWrite);
                }
            }
            else if (field.Secrecy == Secrecy.Nobody || (field.Secrecy == Secrecy.Writers && !mayWrite))
            {
                document[name] = Secret.Mask;
            }
        }

        return document;
    }

    /// <summary>
    /// A client that reads an object and writes it back sends asterisks for its secrets, and means "as before".
    /// </summary>
    public static void RestoreMasked(ErsField shape, JsonObject given, JsonObject old)
    {
        foreach (var (name, value) in given.ToList())
        {
            var field = shape.Find(name) ?? Unnamed(name, value);
            if (value is JsonObject group && field.Type == FieldType.Group)
            {
                RestoreMasked(field, group, old[name] as JsonObject ?? []);
            }
            else if (field.Secrecy != Secrecy.None && value is JsonValue sent && sent.TryGetValue(out string? text)
                && IsAsterisks(text))
            {
                given[name] = old[name]?.DeepClone();
            }
        }
    }

    /// <summary>The inert fields that differ from their defaults, or null if there are none.</summary>
    public static JsonObject? InertPart(ErsField shape, JsonObject document)
    {
        var part = new JsonObject();
        foreach (var (name, value) in document)
        {
            var field = shape.Find(name);
            if (field is null || (field.Inert && !JsonNode.DeepEquals(value, field.Default)))
            {
                part[name] = value!.DeepClone();
            }
            else if (field is { Type: FieldType.Group, Inert: false } && InertPart(field, value!.AsObject()) is { } inner)
            {
                part[name] = inner;
            }
        }

        return part.Count > 0 ? part : null;
    }

    /// <summary>The group that a value is, or those that it lists.</summary>
    private static IEnumerable<JsonObject> Groups(JsonNode? value) =>
        (value as JsonArray ?? Enumerable.Repeat(value, 1)).OfType<JsonObject>();

    private static bool IsAsterisks(string text) => text.Length >= 4 && !text.AsSpan().ContainsAnyExcept('*');

    /// <summary>A field of an open group. ISE's secrets there are recognisable by their names.</summary>
    private static ErsField Unnamed(string name, JsonNode? value) => value is JsonObject
        ? ErsField.Group(name, "") with { Open = true }
        : ErsField.Text(name) with
        {
            Secrecy = value is JsonArray || ((string[])["password", "secret", "community", "key"])
                .Any(word => name.Contains(word, StringComparison.OrdinalIgnoreCase))
                ? Secrecy.Writers
                : Secrecy.None,
        };
}
