using System.Text.Json.Nodes;
using Limen.Core.Configuration;

namespace Limen.Web.Ers.Model;

/// <summary>A request to write an object, on its way to becoming one.</summary>
/// <param name="Document">The whole object as it shall be, with defaults filled in.</param>
/// <param name="Given">Only what the request itself said.</param>
/// <param name="Edit">The change that it is a part of.</param>
/// <param name="Mistakes">Takes what is wrong with it.</param>
internal sealed record Submission(JsonObject Document, JsonObject Given, ConfigEdit Edit, Mistakes Mistakes)
{
    public string Name => Document.Text("name") ?? "";

    public Guid? Id(string field) => ParseId(field, Document.Text(field));

    public Guid? ParseId(string field, string? text)
    {
        if (text is not null && !Guid.TryParse(text, out _))
        {
            Mistakes.Add(field, "it must be an id, such as aa0e8b20-8bff-11e6-996c-525400b48521");
        }

        return Guid.TryParse(text, out var id) ? id : null;
    }

    /// <summary>The id of the object with this name.</summary>
    public Guid? Named<T>(string field, string? name) where T : Entity
    {
        var found = name is null ? null : Edit.Config.All<T>().Find(name);
        if (name is not null && found is null)
        {
            Mistakes.Add(field, $"there is no {EntityKind.Of(typeof(T)).Label} named '{name}'");
        }

        return found?.Id;
    }
}
