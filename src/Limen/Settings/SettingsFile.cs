using System.Text.Json;
using Limen.Core;
using Limen.Text;

namespace Limen.Settings;

/// <summary>Reads a JSON object whose keys are the names of settings.</summary>
internal static class SettingsFile
{
    public const string DefaultName = "limen.json";

    private static readonly JsonDocumentOptions Tolerant =
        new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true };

    /// <summary>Each setting's value as a flag would spell it. Mistakes are added to <paramref name="errors"/>.</summary>
    public static Dictionary<Setting, string> Read(string path, List<string> errors)
    {
        using var document = Parse(path);
        try
        {
            return Read(document.RootElement, path, errors);
        }
        catch (InvalidOperationException exception)
        {
            // The parser finds a broken \u escape only when the string is asked for.
            throw new OperatorException($"{path}: this is not JSON. {exception.Message}", exception);
        }
    }

    private static Dictionary<Setting, string> Read(JsonElement root, string path, List<string> errors)
    {
        var texts = new Dictionary<Setting, string>();
        foreach (var property in root.EnumerateObject().Where(entry => entry.Value.ValueKind != JsonValueKind.Null))
        {
            if (Known.All.FirstOrDefault(known => known.Name == property.Name) is not { } setting)
            {
                errors.Add($"{path}: there is no setting {Printable.Quote(property.Name)}. {Advice(property.Name)}");
            }
            else if (TextOf(property.Value, setting.IsList) is not { } text)
            {
                errors.Add(
                    $"{path}: {setting.Name}: it takes {(setting.IsList ? "a value or a list of values" : "a single value")}.");
            }
            else if (!texts.TryAdd(setting, text))
            {
                errors.Add($"{path}: {setting.Name}: it is given twice.");
            }
        }

        return texts;
    }

    private static JsonDocument Parse(string path)
    {
        var text = TextDecoder.Decode(TextDecoder.ReadFile(path), path).Text;
        try
        {
            var document = JsonDocument.Parse(string.IsNullOrWhiteSpace(text) ? "{}" : text, Tolerant);
            return document.RootElement.ValueKind == JsonValueKind.Object
                ? document
                : throw new OperatorException($$"""{{path}} must hold a JSON object, such as { "https-port": 8443 }.""");
        }
        catch (JsonException exception)
        {
            var cause = Printable.Escape(exception.Message.Split(" LineNumber:")[0]);
            throw new OperatorException($"{path}, line {exception.LineNumber + 1}: this is not JSON. {cause}", exception);
        }
    }

    private static string? TextOf(JsonElement value, bool isList) => value.ValueKind switch
    {
        JsonValueKind.String => value.GetString(),
        JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False => value.GetRawText(),
        JsonValueKind.Array when isList && value.EnumerateArray().All(item => item.ValueKind == JsonValueKind.String) =>
            string.Join(',', value.EnumerateArray().Select(item => item.GetString())),
        _ => null,
    };

    private static string Advice(string key)
    {
        var letters = string.Concat(key.Where(char.IsLetter));
        return Known.All.FirstOrDefault(
            known => known.Name.Replace("-", "").Equals(letters, StringComparison.OrdinalIgnoreCase)) is { } meant
            ? $"It is spelled '{meant.Name}'."
            : $"The settings are {string.Join(", ", Known.All.Select(known => known.Name))}.";
    }
}
