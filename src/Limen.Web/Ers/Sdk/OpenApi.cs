using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Limen.Web.Ers.Model;
using Limen.Web.Ers.Resources;
using Microsoft.AspNetCore.WebUtilities;
using static Limen.Web.Ers.Model.ErsField;

namespace Limen.Web.Ers.Sdk;

/// <summary>The OpenAPI 3 description of the API's JSON dialect.</summary>
internal static partial class OpenApi
{
    private static readonly ErsField Link = Group("link", "", Texts("rel", "href", "type"));

    /// <summary>The answers that all resources share, each named by its JSON root.</summary>
    private static readonly Dictionary<Payload, ErsField> Answers = new()
    {
        [Payload.SearchResult] = Group(
            "SearchResult",
            "",
            Count("total"),
            Rows("resources", [.. Texts("id", "name", "description"), Link]),
            Link with { Name = "nextPage" },
            Link with { Name = "previousPage" }),
        [Payload.UpdatedFields] = Group("UpdatedFieldsList", "", Rows("updatedField", Texts("field", "oldValue", "newValue"))),
        [Payload.VersionInfo] = Group("VersionInfo", "", [.. Texts("currentServerVersion", "supportedVersions"), Link]),
        [Payload.OperationResult] = Group("OperationResult", "", Rows("resultValue", Texts("name", "value"))),
        [Payload.BulkStatus] = Group(
            "BulkStatus",
            "",
            [
                .. Texts("bulkId", "mediaType", "executionStatus", "operationType", "startTime"),
                Count("resourcesCount"),
                Count("successCount"),
                Count("failCount"),
                Rows("resourcesStatus", Texts("id", "name", "description", "status", "resourceExecutionStatus")),
            ]),
    };

    private static readonly ErsField Error =
        Group("ERSResponse", "", Text("operation"), Rows("messages", Texts("title", "type", "code")), Link);

    public static string Write() => new JsonObject
    {
        ["openapi"] = "3.0.3",
        ["info"] = new JsonObject { ["title"] = "Limen ERS API", ["version"] = LimenWeb.ApiLevel },
        ["servers"] = new JsonArray(new JsonObject { ["url"] = "/ers/config" }),
        ["security"] = new JsonArray(new JsonObject { ["basic"] = new JsonArray() }),
        ["tags"] = Catalog.All.ToArray(resource =>
            new JsonObject { ["name"] = resource.Path, ["description"] = resource.Summary }),
        ["paths"] = Keyed(Catalog.All.SelectMany(resource => SdkCall.Of(resource).GroupBy(call => call.Tail).Select(calls =>
            ($"/{resource.Path}{calls.Key}", Keyed(calls.Select(call =>
                (call.Method.ToLowerInvariant(), Operation(resource, call)))))))),
        ["components"] = new JsonObject
        {
            ["securitySchemes"] = new JsonObject { ["basic"] = new JsonObject { ["type"] = "http", ["scheme"] = "basic" } },
            ["schemas"] = Keyed(
            [
                .. Answers.Values.Append(Error).Select(answer => (answer.Name, Schema(answer))),
                .. Catalog.All.SelectMany(Schemas),
            ]),
        },
    }.ToJsonString(new JsonSerializerOptions { WriteIndented = true });

    private static IEnumerable<(string, JsonObject)> Schemas(Resource resource)
    {
        yield return (resource.JsonRoot,
            Schema(resource.Shape with { Fields = [.. resource.Shape.Fields, Link with { ReadOnly = true }] }));
        if (resource.Writers.Length > 0)
        {
            yield return ($"{resource.JsonRoot}Changes", Schema(Loosened(resource.Shape)));
        }

        if (resource.TakesBulk)
        {
            var request = Schema(Group(
                "",
                "",
                Choice("operationType", ["create", "update", "delete"]) with { Required = true },
                Text("resourceMediaType"),
                List("idList", "For delete.", Text("id")),
                List("resourcesList", "For create and update.", Text(""))));
            request["properties"]!["resourcesList"]!["items"] = Reference($"{resource.JsonRoot}Changes");
            yield return (BulkRoot(resource), request);
        }
    }

    public static string BulkRoot(Resource resource) =>
        $"{char.ToUpperInvariant(resource.Path[0])}{resource.Path[1..]}BulkRequest";

    /// <summary>A generated client would send defaults with a change, and so overwrite what it did not mean to touch.</summary>
    private static ErsField Loosened(ErsField field) =>
        field with { Required = false, Default = null, Fields = [.. field.Fields.Select(Loosened)] };

    private static JsonObject Operation(Resource resource, SdkCall call)
    {
        var success = new JsonObject { ["description"] = ReasonPhrases.GetReasonPhrase(call.Status) };
        if (call.Answers != Payload.None)
        {
            success["content"] = Content(resource, call.Answers);
        }

        if (call.GivesLocation)
        {
            success["headers"] = new JsonObject { ["Location"] = new JsonObject { ["schema"] = Schema(Text("Location")) } };
        }

        var operation = new JsonObject
        {
            ["tags"] = new JsonArray(resource.Path),
            ["operationId"] = $"{resource.Path}_{call.Title.ToLowerInvariant().Replace(' ', '_')}",
            ["summary"] = call.Title,
            ["parameters"] = Parameters(resource, call).ToArray(parameter => parameter),
            ["responses"] = new JsonObject
            {
                [$"{call.Status}"] = success,
                ["401"] = new JsonObject { ["description"] = "The credentials are missing or wrong, or the account is locked" },
                ["default"] = new JsonObject { ["description"] = "A refusal", ["content"] = Content(Error.Name, Error.Name) },
            },
        };
        if (call.Sends != Payload.None)
        {
            operation["requestBody"] = new JsonObject { ["required"] = true, ["content"] = Content(resource, call.Sends) };
        }

        return operation;
    }

    private static IEnumerable<JsonObject> Parameters(Resource resource, SdkCall call)
    {
        if (call.Answers != Payload.SearchResult)
        {
            return PathParameter().Matches(call.Tail).Select(match => Parameter("path", Text(match.Groups[1].Value)));
        }

        var filterKeys = string.Join(", ", resource.FilterKeys.Select(key => key.Name));
        string[] sortKeys = [.. resource.FilterKeys.Where(key => key.Sortable).Select(key => key.Name)];
        ErsField[] query =
        [
            Integer("page", 1, int.MaxValue),
            Integer("size", 1, 100) with { Default = 20 },
            List("filter", $"KEY.OPERATOR.VALUE. Keys: {filterKeys}.", Text("")),
            Choice("filtertype", ["and", "or"]),
            Choice("sortasc", sortKeys),
            Choice("sortdsc", sortKeys),
        ];
        return query.Select(field => Parameter("query", field));
    }

    private static JsonObject Parameter(string place, ErsField field) =>
        new() { ["name"] = field.Name, ["in"] = place, ["required"] = place == "path", ["schema"] = Schema(field) };

    private static JsonObject Content(Resource resource, Payload payload) => payload switch
    {
        Payload.Object => Content(resource.JsonRoot, resource.JsonRoot),
        Payload.Changes => Content(resource.JsonRoot, $"{resource.JsonRoot}Changes"),
        Payload.BulkRequest => Content(BulkRoot(resource), BulkRoot(resource)),
        _ => Content(Answers[payload].Name, Answers[payload].Name),
    };

    private static JsonObject Content(string root, string schema) => new()
    {
        ["application/json"] = new JsonObject
        {
            ["schema"] = new JsonObject
            {
                ["type"] = "object",
                ["required"] = new JsonArray(root),
                ["properties"] = new JsonObject { [root] = Reference(schema) },
            },
        },
    };

    private static JsonObject Schema(ErsField field)
    {
        var isNumber = field.Type == FieldType.Integer;
        var required = field.Fields.Where(child => child.Required).ToArray(child => child.Name);
        (string Key, JsonNode? Value)[] keywords =
        [
            ("type", field.Type switch
            {
                FieldType.Text => "string",
                FieldType.Boolean => "boolean",
                FieldType.Integer => "integer",
                FieldType.List => "array",
                _ => "object",
            }),
            ("description", FieldNotes.Sentences(field) is { Length: > 0 } note ? note : null),
            ("readOnly", field.ReadOnly ? true : null),
            ("default", field.Default?.DeepClone()),
            ("enum", field.Choices.Length > 0 ? field.Choices.ToArray(choice => choice) : null),
            ("minimum", isNumber ? field.Range?.Least : null),
            (isNumber ? "maximum" : "maxLength", field.Range?.Most),
            ("items", field.Item is { } item ? Schema(item) : null),
            ("required", required.Count > 0 ? required : null),
            ("properties", field.Fields.Count > 0 ? Keyed(field.Fields.Select(child => (child.Name, Schema(child)))) : null),
            ("additionalProperties", field.Type == FieldType.Map ? Schema(Text("")) : field.Open ? (JsonNode)true : null),
        ];
        return new(keywords.Where(keyword => keyword.Value is not null)
            .Select(keyword => KeyValuePair.Create(keyword.Key, keyword.Value)));
    }

    private static JsonObject Reference(string schema) => new() { ["$ref"] = $"#/components/schemas/{schema}" };

    private static JsonObject Keyed(IEnumerable<(string Key, JsonObject Value)> entries) =>
        new(entries.Select(entry => KeyValuePair.Create(entry.Key, (JsonNode?)entry.Value)));

    private static ErsField[] Texts(params string[] names) => [.. names.Select(name => Text(name))];

    private static ErsField Count(string name) => new(name, FieldType.Integer);

    private static ErsField Rows(string name, ErsField[] fields) => List(name, "", Group("", "", fields));

    [GeneratedRegex(@"\{(\w+)\}")]
    private static partial Regex PathParameter();
}
