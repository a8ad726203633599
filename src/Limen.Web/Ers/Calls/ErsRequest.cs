using System.Text.Json.Nodes;
using Limen.Core.Configuration;
using Limen.Web.Ers.Model;
using Limen.Web.Ers.Wire;

namespace Limen.Web.Ers.Calls;

/// <summary>An admitted request under <c>/ers/config/</c>, with what a call needs to read it and to answer it.</summary>
internal sealed record ErsRequest(ErsCall Call, Route Route, RequestUrl Url, Negotiation Negotiation, Answers Answers)
{
    public Resource Resource => Route.Resource!;

    /// <summary>The object that the path names, by id or by name.</summary>
    public Entity Find(ConfigSnapshot config) =>
        (Route.IsByName ? Resource.FindByName(config, Route.Argument) : Resource.Find(config, Route.Argument))
        ?? throw NotFound();

    /// <summary>The same for a write, which must not reach an object of another kind that the resource only shows.</summary>
    public Entity FindOwn(ConfigSnapshot config) =>
        Find(config) is var entity && Resource.Owns(entity) ? entity : throw NotFound();

    /// <summary>The fields of the object in the body.</summary>
    public Task<JsonObject> ReadObjectAsync() => ReadAsync(Resource.JsonRoot, Resource.Shape);

    /// <summary>The fields of a body with this JSON root key, or with the shape's name as its XML root.</summary>
    public async Task<JsonObject> ReadAsync(string jsonRoot, ErsField shape)
    {
        var dialect = Negotiation.BodyDialect();
        var bytes = await RequestBody.ReadAsync(Call.Http.Request);
        if (dialect == Dialect.Json)
        {
            return RequestBody.ParseJson(bytes).Member(jsonRoot) as JsonObject
                ?? throw new ErsException(ErsError.Schema, $"The body must be an object under the key {jsonRoot}.");
        }

        var root = RequestBody.ParseXml(bytes);
        return root.Is(shape.Name) || root.Is(jsonRoot)
            ? XmlDocuments.Read(shape, root, strict: dialect == Dialect.Legacy)
            : throw new ErsException(ErsError.Schema, $"The root element must be {shape.Name}, not {root.Name.LocalName}.");
    }

    private ErsException NotFound() => new(
        ErsError.NotFound, $"There is no {Resource.Path} with the {(Route.IsByName ? "name" : "id")} '{Route.Argument}'.");
}
