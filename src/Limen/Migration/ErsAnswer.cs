using System.Text.Json;
using System.Text.Json.Nodes;
using Limen.Core;

namespace Limen.Migration;

/// <summary>Reads another server's JSON without trusting its shape.</summary>
internal static class ErsAnswer
{
    private const int MaxDepth = 32;
    private const int MaxTitleLength = 300;

    /// <summary>The object under the one root key, or null if the body is anything else.</summary>
    public static JsonObject? Unwrap(byte[] body)
    {
        try
        {
            // Nodes decode their text only when asked, and would throw much later for half a surrogate pair.
            for (var reader = new Utf8JsonReader(body); reader.Read();)
            {
                _ = reader.TokenType is JsonTokenType.String or JsonTokenType.PropertyName ? reader.GetString() : null;
            }

            var root = JsonNode.Parse(body, documentOptions: new() { MaxDepth = MaxDepth, AllowDuplicateProperties = false });
            return root is JsonObject { Count: 1 } wrapper ? wrapper.First().Value as JsonObject : null;
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    /// <summary>An error's title in brackets, or nothing.</summary>
    public static string Title(byte[] body) =>
        Unwrap(body)?["messages"] is JsonArray and [var first, ..] && first.Text("title") is { } title
            ? $" ({Excerpt.Of(title, MaxTitleLength, "")})"
            : "";

    /// <summary>A field as text, whatever its type, or null if it is absent or empty.</summary>
    public static string? Text(this JsonNode? node, string name) =>
        node is JsonObject fields && fields[name] is JsonValue value && value.ToString() is { Length: > 0 } text ? text : null;

    public static Guid? Id(this JsonNode? node, string name) =>
        Guid.TryParse(node.Text(name), out var id) && id != Guid.Empty ? id : null;

    public static bool Flag(this JsonNode? node, string name) => bool.TryParse(node.Text(name), out var flag) && flag;
}
