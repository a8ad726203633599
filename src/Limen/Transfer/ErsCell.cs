using System.Text.Json.Nodes;

namespace Limen.Transfer;

/// <summary>
/// Carries a cell to and from a field of an ERS object. <paramref name="Spellings"/> are the values that differ.
/// </summary>
internal sealed record ErsCell(params (string Cell, string Field)[] Spellings)
{
    /// <summary>Sets the field at a path such as <c>snmpsettings.version</c>.</summary>
    public void Put(JsonObject document, string path, string cell)
    {
        var names = path.Split('.');
        var group = names[..^1].Aggregate(document, (parent, name) => (parent[name] ??= new JsonObject()).AsObject());
        group[names[^1]] =
            Array.Find(Spellings, pair => pair.Cell.Equals(cell, StringComparison.OrdinalIgnoreCase)).Field ?? cell;
    }

    public string Get(JsonObject document, string path)
    {
        var value = path.Split('.').Aggregate((JsonNode?)document, (parent, name) => parent?[name])?.ToString() ?? "";
        return Array.Find(Spellings, pair => pair.Field == value).Cell ?? value;
    }
}
