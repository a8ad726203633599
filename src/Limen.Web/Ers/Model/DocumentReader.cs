using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Limen.Web.Ers.Model;

/// <summary>
/// Gives a request's fields their proper names and types. Clients send booleans and numbers as text, as XML always does.
/// Unknown and read-only fields are dropped. A null, and <c>""</c> for what is not text, count as not sent; empty text stays,
/// since it is how a merge clears a field.
/// </summary>
internal static class DocumentReader
{
    /// <summary>For any one list or map.</summary>
    public const int MaxItems = 1000;

    public static JsonObject Read(ErsField group, JsonObject sent, Mistakes mistakes, string prefix = "")
    {
        var result = new JsonObject();
        foreach (var (name, value) in sent)
        {
            if (group.Find(name) is not { } field)
            {
                if (group.Open && value is not null)
                {
                    result[name] = value.DeepClone();
                }
            }
            else if (!field.ReadOnly && Read(field, value, mistakes, prefix + field.Name) is { } read)
            {
                result[field.Name] = read;
            }
        }

        return result;
    }

    private static JsonNode? Read(ErsField field, JsonNode? value, Mistakes mistakes, string path)
    {
        var text = Scalar(value);
        if (value is null || (text is "" && field.Type != FieldType.Text))
        {
            return null;
        }

        JsonNode? read = (field.Type, value) switch
        {
            (FieldType.Text, JsonValue) => Text(field, text!),
            (FieldType.Boolean, JsonValue) when bool.TryParse(text, out var flag) => flag,
            (FieldType.Boolean, JsonValue) when text is "0" or "1" => text == "1",
            (FieldType.Integer, JsonValue) when long.TryParse(text, CultureInfo.InvariantCulture, out var number)
                && InRange(field, number) => number,
            (FieldType.Group, JsonObject group) => Read(field, group, mistakes, $"{path}."),
            (FieldType.List, JsonArray { Count: <= MaxItems } items) =>
                new JsonArray([.. items.Select(item => Read(field.Item!, item, mistakes, path)).OfType<JsonNode>()]),
            (FieldType.Map, JsonObject { Count: <= MaxItems } map) when map.All(entry => entry.Value is null or JsonValue) =>
                new JsonObject(map.Select(entry => KeyValuePair.Create(entry.Key, (JsonNode?)(Scalar(entry.Value) ?? "")))),
            _ => null,
        };
        if (read is null)
        {
            // The value is not repeated: it could be a password in the wrong place.
            mistakes.Add(path, $"it must be {Expectation(field)}");
        }

        return read;
    }

    private static string? Scalar(JsonNode? value) =>
        value is not JsonValue ? null : value.GetValueKind() == JsonValueKind.String ? value.GetValue<string>()
            : value.ToJsonString();

    private static string? Text(ErsField field, string text) =>
        text.Length == 0 ? text
        : field.Choices.Length > 0 ? Array.Find(field.Choices, choice => choice.Equals(text, StringComparison.OrdinalIgnoreCase))
        : InRange(field, text.Length) ? text
        : null;

    private static bool InRange(ErsField field, long number) =>
        field.Range is not var (least, most) || (number >= least && number <= most);

    private static string Expectation(ErsField field) => field switch
    {
        { Type: FieldType.Text, Choices.Length: > 0 } => $"one of {string.Join(", ", field.Choices)}",
        { Type: FieldType.Text, Range: var (_, most) } => $"text of at most {most} characters",
        { Type: FieldType.Text } => "text",
        { Type: FieldType.Boolean } => "true or false",
        { Type: FieldType.Integer, Range: var (least, most) } => $"a whole number from {least} to {most}",
        { Type: FieldType.List } => $"a list of at most {MaxItems} items",
        { Type: FieldType.Map } => $"an object of at most {MaxItems} text values",
        _ => "an object",
    };
}
