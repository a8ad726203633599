using System.Text.Json.Nodes;

namespace Limen.Web.Ers.Model;

/// <summary>A field that a write changed. A nested one is named by its path, with dots.</summary>
internal sealed record UpdatedField(string Field, string? OldValue, string NewValue)
{
    /// <summary>The differences between two documents with their secrets in clear. The result has them masked.</summary>
    public static List<UpdatedField> Between(ErsField shape, JsonObject before, JsonObject after)
    {
        var (old, now) = (Flatten(shape, before), Flatten(shape, after));
        return
        [
            .. now.Keys.Union(old.Keys)
                .Where(path => old.GetValueOrDefault(path).Clear != now.GetValueOrDefault(path).Clear)
                .Select(
                    path => new UpdatedField(path, old.GetValueOrDefault(path).Shown, now.GetValueOrDefault(path).Shown ?? "")),
        ];
    }

    private static Dictionary<string, (string? Clear, string? Shown)> Flatten(ErsField shape, JsonObject document)
    {
        var values = new Dictionary<string, (string?, string?)>();
        Add(shape, document, Documents.Mask(shape, document.DeepClone().AsObject(), mayWrite: false), "");
        return values;

        void Add(ErsField? group, JsonObject clear, JsonObject masked, string prefix)
        {
            foreach (var (name, value) in clear)
            {
                var field = group?.Find(name);
                if (value is JsonObject inner && masked[name] is JsonObject maskedInner)
                {
                    Add(field, inner, maskedInner, $"{prefix}{name}.");
                }
                else if (field?.ReadOnly != true && Text(value) is { Length: > 0 } text)
                {
                    values[prefix + name] = (text, Text(masked[name]));
                }
            }
        }
    }

    private static string? Text(JsonNode? value) => value switch
    {
        JsonArray items when items.All(item => item is JsonValue) => string.Join(',', items),
        JsonValue => value.ToString(),
        _ => value?.ToJsonString(),
    };
}
