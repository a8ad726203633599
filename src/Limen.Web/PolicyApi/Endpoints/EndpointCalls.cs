using System.Text.Json.Nodes;
using Limen.Web.Ers.Lists;
using Limen.Web.Ers.Model;
using Limen.Web.Ers.Resources;
using Microsoft.AspNetCore.Http;
using Endpoint = Limen.Core.Identities.Endpoint;

namespace Limen.Web.PolicyApi.Endpoints;

/// <summary><c>/api/v1/endpoint</c>: the ERS endpoints, without an envelope.</summary>
internal sealed class EndpointCalls : IOpenApiCalls
{
    private readonly Finder _finder = new();

    public void Map(OpenApiRoutes routes)
    {
        routes = routes with { NumericCodes = true };
        routes.Get("endpoint", ListAsync);
        routes.Post("endpoint", CreateAsync);
        routes.Get("endpoint/deviceType/summary", SummariseAsync);
        routes.Get("endpoint/{key}", call => AnswerAsync(call, EndpointForm.Find(call.Config, call.Segment("key"))));
        routes.Put("endpoint/{key}", UpdateAsync);
        routes.Delete("endpoint/{key}", DeleteAsync);
    }

    private static Task AnswerAsync(OpenApiCall call, Endpoint endpoint, int status = StatusCodes.Status200OK) =>
        call.AnswerAsync(EndpointForm.Write(endpoint, call.Config, call.MayWrite), status);

    private static async Task CreateAsync(OpenApiCall call)
    {
        var sent = await call.ReadObjectAsync();
        var endpoint = await call.ChangeAsync(edit => EndpointForm.Apply(sent, null, edit));
        call.Http.Response.Headers.Location = call.Url($"endpoint/{endpoint.Id}");
        await AnswerAsync(call, endpoint, StatusCodes.Status201Created);
    }

    private static async Task UpdateAsync(OpenApiCall call)
    {
        var sent = await call.ReadObjectAsync();
        await AnswerAsync(call,
            await call.ChangeAsync(edit => EndpointForm.Apply(sent, EndpointForm.Find(edit.Config, call.Segment("key")), edit)));
    }

    private static async Task DeleteAsync(OpenApiCall call) => await call.AnswerAsync(await call.ChangeAsync(edit =>
    {
        var endpoint = EndpointForm.Find(edit.Config, call.Segment("key"));
        edit.Delete(endpoint);
        return new JsonObject { ["id"] = endpoint.Id.ToString() };
    }));

    private static Task SummariseAsync(OpenApiCall call) => call.AnswerAsync(call.Config.All<Endpoint>()
        .CountBy(endpoint => endpoint.Asset.FirstOrDefault(fact => fact.Name == "deviceType").Value ?? "Unknown")
        .ToArray(type => new JsonObject { ["deviceType"] = type.Key, ["total"] = $"{type.Value}" }));

    // A page past the end is empty here, and that is how clients find the end.
    private Task ListAsync(OpenApiCall call)
    {
        var (asked, config) = (call.Http.Request.Query, call.Config);
        var direction = asked["sort"].ToString().ToUpperInvariant() switch
        {
            "" or "ASC" => "sortasc",
            "DESC" => "sortdsc",
            _ => throw ListQuery.Refusal("sort: it must be 'asc' or 'desc'."),
        };
        var parameters = asked.ToDictionary(StringComparer.OrdinalIgnoreCase);
        parameters[direction] = asked["sortBy"].ToString() is { Length: > 0 } key ? key : "mac";
        var query = ListQuery.Parse(new QueryCollection(parameters), Catalog.Endpoints, config, firstPage: 1);
        var matches = _finder.Find(Catalog.Endpoints, query, config);
        var start = (int)Math.Min((query.Page - 1L) * query.Size, matches.Count);
        return call.AnswerAsync(Enumerable.Range(start, Math.Min(query.Size, matches.Count - start)).ToArray(index =>
            EndpointForm.Write((Endpoint)matches[query.Descending ? matches.Count - 1 - index : index], config, call.MayWrite)));
    }
}
