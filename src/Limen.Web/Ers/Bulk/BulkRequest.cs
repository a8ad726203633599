using System.Text.Json.Nodes;
using System.Xml.Linq;
using Limen.Web.Ers.Calls;
using Limen.Web.Ers.Model;
using Limen.Web.Ers.Wire;

namespace Limen.Web.Ers.Bulk;

internal enum BulkOperation
{
    Create,
    Update,
    Delete,
}

/// <summary>The body of a bulk request. An item is read when its turn comes, so that a malformed one fails alone.</summary>
internal sealed record BulkRequest(BulkOperation Operation, List<Func<JsonObject>> Items)
{
    /// <summary>ISE's limits. They also bound how long other writes wait.</summary>
    public const int MaxObjects = 500, MaxIds = 5000;

    private const string OperationType = "operationType";

    public static async Task<BulkRequest> ReadAsync(ErsRequest request)
    {
        var dialect = request.Negotiation.BodyDialect();
        var bytes = await RequestBody.ReadAsync(request.Call.Http.Request);
        var bulk = dialect == Dialect.Json
            ? Read(RequestBody.ParseJson(bytes), request.Resource)
            : Read(RequestBody.ParseXml(bytes), request.Resource, strict: dialect == Dialect.Legacy);
        var most = bulk.Operation == BulkOperation.Delete ? MaxIds : MaxObjects;
        return bulk.Items.Count > 0 && bulk.Items.Count <= most
            ? bulk
            : throw new ErsException(ErsError.Invalid, $"{ListName(bulk.Operation)}: it must be a list of 1 to {most} items");
    }

    private static BulkRequest Read(JsonObject body, Resource resource)
    {
        var root = body.Count == 1 ? body.GetAt(0).Value as JsonObject ?? body : body;
        var operation = ParseOperation(root.Sent(OperationType));
        var items = root.Member(ListName(operation)) as JsonArray ?? [];
        return new(operation, [.. items.Select<JsonNode?, Func<JsonObject>>(item => () => item switch
        {
            JsonValue id when operation == BulkOperation.Delete => new() { ["id"] = id.ToString() },
            JsonObject fields => fields.Member(resource.JsonRoot) as JsonObject ?? fields,
            _ => throw new ErsException(ErsError.Schema, "An item of resourcesList must be an object, and one of idList an id."),
        })]);
    }

    // The names of the root and of the items differ from client to client.
    private static BulkRequest Read(XElement root, Resource resource, bool strict)
    {
        var operation = ParseOperation((string?)root.Attribute(OperationType));
        var items = root.Elements().Where(list => list.Is(ListName(operation))).Elements();
        return new(operation, [.. items.Select<XElement, Func<JsonObject>>(item => () => operation == BulkOperation.Delete
            ? new() { ["id"] = item.Value.Trim() }
            : XmlDocuments.Read(resource.Shape, item, strict))]);
    }

    private static string ListName(BulkOperation operation) => operation == BulkOperation.Delete ? "idList" : "resourcesList";

    private static BulkOperation ParseOperation(string? text) => text?.ToUpperInvariant() switch
    {
        "CREATE" => BulkOperation.Create,
        "UPDATE" => BulkOperation.Update,
        "DELETE" => BulkOperation.Delete,
        _ => throw new ErsException(ErsError.Invalid, $"{OperationType}: it must be one of create, update, delete"),
    };
}
