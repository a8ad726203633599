using System.Text.Json.Nodes;
using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Web.Ers.Model;
using Limen.Web.Ers.Resources;

namespace Limen.Web.PolicyApi.Endpoints;

/// <summary>An endpoint as the OpenAPI spells it: the ERS fields with a flat map and nulls, and some about the asset.</summary>
internal static class EndpointForm
{
    private const string Custom = "customAttributes";

    private static readonly ErsField Asset = ErsField.Group(
        "asset",
        "",
        [
            .. new[] { "deviceType", "hardwareRevision", "ipAddress", "productId", "protocol", "serialNumber",
                "softwareRevision", "vendor" }
                .Select(name => ErsField.Text(name)),
        ]);

    public static Endpoint Find(ConfigSnapshot config, string? idOrMac) =>
        (MacAddress.TryParse(idOrMac, out var mac) ? config.FindEndpoint(mac)
            : Guid.TryParse(idOrMac, out var id) ? config.All<Endpoint>().Find(id)
            : null) ?? throw OpenApiCall.NotFound($"endpoint '{idOrMac}'");

    public static JsonObject Write(Endpoint endpoint, ConfigSnapshot config, bool mayWrite)
    {
        var document = Documents.Mask(Catalog.Endpoints.Shape, Catalog.Endpoints.Describe(endpoint, config), mayWrite);
        document[Custom] = document[Custom]?[Custom]?.DeepClone() ?? new JsonObject();
        document.Remove("staticGroupAssignmentDefined");
        document.Remove("staticProfileAssignmentDefined");
        foreach (var name in Asset.Fields.Select(field => field.Name).Concat(["description", "mdmAttributes", "connectedLinks"]))
        {
            document.TryAdd(name, endpoint.Asset.FirstOrDefault(fact => fact.Name == name).Value);
        }

        return document;
    }

    /// <summary>Fields that are not sent stay as they are.</summary>
    public static Endpoint Apply(JsonObject sent, Endpoint? existing, ConfigEdit edit)
    {
        var mistakes = new Mistakes();
        var given = DocumentReader.Read(Asset, sent, mistakes);
        mistakes.ThrowIfAny();
        var endpoint = (Endpoint)Catalog.Endpoints.Apply(sent, existing, WriteMode.Merge, edit);
        return given.Count == 0 ? endpoint : edit.Put(endpoint with
        {
            Asset =
            [
                .. given.Select(field => new NamedValue(field.Key, (string)field.Value!))
                    .UnionBy(endpoint.Asset, fact => fact.Name)
                    .Where(fact => fact.Value.Length > 0)
                    .OrderBy(fact => fact.Name, StringComparer.Ordinal),
            ],
        });
    }
}
