using System.Text.Json.Nodes;
using System.Xml.Linq;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Policy;
using Limen.Core.Sessions;
using Limen.Web.Ers.Bulk;
using Limen.Web.Ers.Calls;
using Limen.Web.Ers.Model;
using Limen.Web.Ers.Wire;

namespace Limen.Web.Ers.Resources;

/// <summary>Applying and clearing ANC policies. <see cref="ErsCall"/> starts the CoA, and nothing waits for it.</summary>
internal static class AncActions
{
    public const string Mac = "macAddress", Policy = "policyName";
    private const string Address = "ipAddress";

    public static readonly ErsAction[] All =
    [
        new("PUT", "apply", "apply", request => ChangeAsync(request, (mac, sent, edit) => Apply(mac, sent, edit))),
        new("PUT", "clear", "clear", request => ChangeAsync(request, (mac, _, edit) => Quarantine.Clear(mac, edit))),
    ];

    /// <summary>One item of a bulk request: a delete clears, by id or MAC, and anything else applies.</summary>
    public static Entity RunBulkItem(BulkOperation operation, JsonObject sent, ConfigEdit edit)
    {
        if (operation != BulkOperation.Delete)
        {
            return Apply(Quarantine.ReadMac(Needed(sent, Mac)), sent, edit);
        }

        var id = sent.Sent("id") ?? Needed(sent, Mac);
        return Catalog.AncEndpoints.Find(edit.Config, id) is AncAssignment assignment
            ? Quarantine.Clear(assignment.Mac, edit)
            : throw new ErsException(ErsError.NotFound, $"'{id}' is not associated with an ANC policy.");
    }

    private static async Task ChangeAsync(ErsRequest request, Action<MacAddress, JsonObject, ConfigEdit> change)
    {
        var sent = await ReadAsync(request);
        var mac = sent.Sent(Mac) is null && sent.Sent(Address) is { } address
            ? await request.Call.Quarantine!.LocateAsync(address)
            : Quarantine.ReadMac(Needed(sent, Mac));
        await request.Call.ChangeAsync(edit => change(mac, sent, edit));
        request.Answers.NoContent();
    }

    private static AncAssignment Apply(MacAddress mac, JsonObject sent, ConfigEdit edit) =>
        Quarantine.Apply(mac, Needed(sent, Policy), edit);

    private static string Needed(JsonObject sent, string field) =>
        sent.Sent(field) ?? throw new ErsException(ErsError.Invalid, Mistakes.MissingTitle([field]));

    /// <summary>The body is a list of names and values, or an ANC endpoint.</summary>
    private static async Task<JsonObject> ReadAsync(ErsRequest request)
    {
        var dialect = request.Negotiation.BodyDialect();
        var bytes = await RequestBody.ReadAsync(request.Call.Http.Request);
        if (dialect != Dialect.Json)
        {
            var root = RequestBody.ParseXml(bytes);
            return root.Is(request.Resource.Path) || root.Is(request.Resource.JsonRoot)
                ? Fields(root.Elements().Select(child => ((string?)child.Name.LocalName, (string?)child.Value.Trim())))
                : Fields(root.Descendants().Select(pair => (Part(pair, "name"), Part(pair, "value"))));
        }

        var body = RequestBody.ParseJson(bytes);
        return (body.Member("OperationAdditionalData") as JsonObject)?.Member("additionalData") is JsonArray pairs
            ? Fields(pairs.OfType<JsonObject>().Select(pair => (pair.Sent("name"), pair.Sent("value"))))
            : body.Member(request.Resource.JsonRoot) as JsonObject ?? throw new ErsException(
                ErsError.Schema, $"The body must be an OperationAdditionalData or an {request.Resource.JsonRoot}.");
    }

    private static string? Part(XElement pair, string name) => (string?)pair.Attribute(name) ?? (string?)pair.Element(name);

    private static JsonObject Fields(IEnumerable<(string? Name, string? Value)> pairs)
    {
        var fields = new JsonObject();
        foreach (var (name, value) in pairs.Where(pair => pair.Name is not null))
        {
            if (!fields.TryAdd(name!, value))
            {
                throw new ErsException(ErsError.Schema, $"{name} appears twice.");
            }
        }

        return fields;
    }
}
