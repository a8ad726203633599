using System.Text.Json.Nodes;
using Limen.Web.Ers;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Limen.Web.PolicyApi;

/// <summary>A family of calls under <c>/api/v1/</c>.</summary>
internal interface IOpenApiCalls
{
    void Map(OpenApiRoutes routes);
}

/// <summary>Maps the calls of ISE's OpenAPI. They share the switch, the roles, the limit and the audit of ERS.</summary>
internal sealed record OpenApiRoutes(IEndpointRouteBuilder App, ErsGate Gate)
{
    public const string Prefix = "/api/v1/";

    /// <summary>Whether an error's code is a number. In the policy calls it is text.</summary>
    public bool NumericCodes { get; init; }

    public static void MapAll(IEndpointRouteBuilder app, ErsGate gate, IEnumerable<IOpenApiCalls> families)
    {
        var routes = new OpenApiRoutes(app, gate);
        foreach (var family in families)
        {
            family.Map(routes);
        }

        app.MapFallback(
            $"{Prefix}{{**call}}", routes.Serving("unknown", _ => throw OpenApiCall.NotFound("call with this path and method")));
    }

    public void Get(string pattern, Func<OpenApiCall, Task> serve) => Map(HttpMethods.Get, pattern, serve);

    public void Post(string pattern, Func<OpenApiCall, Task> serve) => Map(HttpMethods.Post, pattern, serve);

    public void Put(string pattern, Func<OpenApiCall, Task> serve) => Map(HttpMethods.Put, pattern, serve);

    public void Delete(string pattern, Func<OpenApiCall, Task> serve) => Map(HttpMethods.Delete, pattern, serve);

    private void Map(string method, string pattern, Func<OpenApiCall, Task> serve) =>
        App.MapMethods(Prefix + pattern, [method], Serving($"{method} {pattern}", serve));

    private RequestDelegate Serving(string operation, Func<OpenApiCall, Task> serve) => http =>
        Gate.ServeAsync(http, operation, call => serve(new(call)), refusal => OpenApiCall.WriteAsync(
            http.Response,
            new JsonObject
            {
                ["code"] = NumericCodes ? refusal.Error.Status : $"{refusal.Error.Status}",
                ["message"] = string.Join("; ", refusal.Titles),
            }));
}
