using System.Text.Json.Nodes;
using Limen.Core.Operations;
using Microsoft.AspNetCore.Http;

namespace Limen.Web.Operations;

/// <summary>What load balancers and service managers ask, without a login.</summary>
internal sealed class HealthEndpoints(IEnumerable<IStatusSource> sources)
{
    public static Task LiveAsync(HttpContext context) => WriteAsync(context, new() { ["status"] = "live" });

    public Task ReadyAsync(HttpContext context)
    {
        var checks = sources.SelectMany(source => source.Health()).ToList();
        var isReady = checks.TrueForAll(check => check.Healthy);
        context.Response.StatusCode = isReady ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable;
        return WriteAsync(context, new()
        {
            ["status"] = isReady ? "ready" : "not ready",
            ["checks"] = new JsonArray([.. checks.Select(Describe)]),
        });
    }

    private static JsonObject Describe(HealthCheck check) =>
        new() { ["name"] = check.Name, ["healthy"] = check.Healthy, ["detail"] = check.Detail };

    private static Task WriteAsync(HttpContext context, JsonObject body)
    {
        context.Response.ContentType = "application/json";
        return context.Response.WriteAsync(body.ToJsonString());
    }
}
