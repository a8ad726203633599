using System.Text.Json;
using System.Text.Json.Nodes;
using Limen.Core.Configuration;
using Limen.Web.Ers;
using Limen.Web.Ers.Model;
using Limen.Web.Ers.Wire;
using Microsoft.AspNetCore.Http;

namespace Limen.Web.PolicyApi;

/// <summary>An admitted request under <c>/api/v1/</c>, which speaks JSON only.</summary>
internal sealed class OpenApiCall(ErsCall call)
{
    public HttpContext Http => call.Http;

    public ConfigSnapshot Config => call.Config;

    public bool MayWrite => call.MayWrite;

    public static ErsException NotFound(string what) => new(ErsError.NotFound, $"There is no {what}.");

    public static ErsException Invalid(string message) => new(ErsError.Invalid, message);

    public static Task WriteAsync(HttpResponse response, JsonNode body)
    {
        var bytes = JsonSerializer.SerializeToUtf8Bytes(body);
        (response.ContentType, response.ContentLength) = ("application/json;charset=utf-8", bytes.Length);
        return response.Body.WriteAsync(bytes).AsTask();
    }

    /// <summary>A parameter of the route's pattern.</summary>
    public string Segment(string name) => (string)Http.Request.RouteValues[name]!;

    /// <summary>A path under <c>/api/v1/</c>, on the host and port that the client asked.</summary>
    public string Url(string path) => $"{Http.Request.Scheme}://{Http.Request.Host}{OpenApiRoutes.Prefix}{path}";

    public async Task<JsonObject> ReadObjectAsync() => RequestBody.ParseJson(await RequestBody.ReadAsync(Http.Request));

    /// <summary>Reads an object that has these fields, with their proper types and their defaults.</summary>
    public async Task<JsonObject> ReadAsync(params ErsField[] fields)
    {
        var (shape, mistakes) = (ErsField.Group("", "", fields), new Mistakes());
        var document = Documents.Complete(shape, DocumentReader.Read(shape, await ReadObjectAsync(), mistakes));
        Documents.CheckRequired(shape, document, mistakes);
        mistakes.ThrowIfAny();
        return document;
    }

    public async Task<JsonArray> ReadArrayAsync()
    {
        var body = await RequestBody.ReadAsync(Http.Request);
        return RequestBody.ParseJson([.. "{\"list\":"u8, .. body, (byte)'}'])["list"] as JsonArray
            ?? throw Invalid("The body must be a JSON array.");
    }

    /// <summary>Commits a change and returns what <paramref name="change"/> does.</summary>
    public async Task<T> ChangeAsync<T>(Func<ConfigEdit, T> change)
    {
        T result = default!;
        await call.ChangeAsync(edit => result = change(edit));
        return result;
    }

    public Task AnswerAsync(JsonNode body, int status = StatusCodes.Status200OK)
    {
        Http.Response.StatusCode = status;
        return WriteAsync(Http.Response, body);
    }
}
