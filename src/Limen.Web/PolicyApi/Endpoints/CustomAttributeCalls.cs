using System.Text.Json.Nodes;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Web.Ers.Model;
using Microsoft.AspNetCore.Http;

namespace Limen.Web.PolicyApi.Endpoints;

/// <summary><c>endpoint-custom-attribute</c>: declares the custom attributes of endpoints.</summary>
internal sealed class CustomAttributeCalls : IOpenApiCalls
{
    private const string Path = "endpoint-custom-attribute";

    /// <summary>In the order of <see cref="AttributeKind"/>.</summary>
    private static readonly string[] Types = ["String", "Int", "Long", "Float", "Boolean", "IP", "Date"];

    public void Map(OpenApiRoutes routes)
    {
        routes = routes with { NumericCodes = true };
        routes.Get(Path, call => call.AnswerAsync(call.Config.All<CustomField>().ToArray(Write)));
        routes.Get($"{Path}/{{name}}", call => call.AnswerAsync(Write(Find(call.Config, call.Segment("name")))));
        routes.Post(Path, CreateAsync);
        routes.Post($"{Path}/rename", RenameAsync);
        routes.Delete($"{Path}/{{name}}", async call => await call.AnswerAsync(await call.ChangeAsync(edit =>
        {
            var field = Find(edit.Config, call.Segment("name"));
            edit.Delete(field);
            return Write(field);
        })));
    }

    private static JsonObject Write(CustomField field) =>
        new() { ["attributeName"] = field.Name, ["attributeType"] = Types[(int)field.Kind] };

    private static CustomField Find(ConfigSnapshot config, string name) =>
        config.All<CustomField>().Find(name) ?? throw OpenApiCall.NotFound($"custom attribute '{name}'");

    private static async Task CreateAsync(OpenApiCall call)
    {
        var sent = await call.ReadAsync(
            Needed("attributeName"), ErsField.Choice("attributeType", Types) with { Default = Types[0] });
        var field =
            new CustomField
            {
                Name = sent.Text("attributeName")!,
                Kind = (AttributeKind)Array.IndexOf(Types, sent.Text("attributeType"))
            };
        await call.AnswerAsync(Write(await call.ChangeAsync(edit => edit.Put(field))), StatusCodes.Status201Created);
    }

    private static async Task RenameAsync(OpenApiCall call)
    {
        var sent = await call.ReadAsync(Needed("currentName"), Needed("newName"));
        await call.AnswerAsync(Write(await call.ChangeAsync(edit =>
            edit.Put(Find(edit.Config, sent.Text("currentName")!) with { Name = sent.Text("newName")! }))));
    }

    private static ErsField Needed(string name) => ErsField.Text(name) with { Required = true };
}
