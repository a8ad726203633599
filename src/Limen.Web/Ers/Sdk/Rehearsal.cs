using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using Limen.Core.Configuration;
using Limen.Web.Ers.Model;
using Limen.Web.Ers.Wire;
using Microsoft.AspNetCore.WebUtilities;

namespace Limen.Web.Ers.Sdk;

/// <summary>A request and its answer, as HTTP text.</summary>
internal sealed record Exchange(string Format, string Request, string Response);

/// <summary>Makes one resource's examples in one format, by taking its sample object through the calls in their order.</summary>
internal sealed class Rehearsal(Resource resource, Dialect dialect, TimeProvider time)
{
    // The page encodes the text once more.
    private static readonly JsonSerializerOptions Indented =
        new() { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private readonly SampleServer _server = new(time);
    private Entity? _sample;
    private string _lastLocated = "";

    private string MediaType => dialect == Dialect.Json ? "application/json" : "application/xml";

    /// <summary>Null if the call needs an object, and a new server has none and takes none.</summary>
    public async Task<Exchange?> PlayAsync(SdkCall call)
    {
        if (call.Method == "DELETE" && resource.Find(_server.Current, _sample!.Id) is null)
        {
            await PlayAsync(SdkCall.Create);
        }

        _sample ??= resource.Listed(_server.Current) is [var first, ..] ? first : null;
        if (_sample is null && call.Tail.Contains('{'))
        {
            return null;
        }

        var target = $"{call.Path(resource)}{call.Query}"
            .Replace("{id}", _sample is null ? null : resource.IdOf(_sample))
            .Replace("{name}", Uri.EscapeDataString(_sample?.Name ?? "none").Replace("%3A", ":"))
            .Replace("{bulkId}", _lastLocated);
        var body = call.Sends == Payload.None ? "" : Body(call);
        var (status, location, answer) = await _server.SendAsync(call.Method, target, MediaType, body);
        if (status != call.Status)
        {
            throw new InvalidOperationException($"The example {call.Method} {target} got {status}: {answer}");
        }

        _lastLocated = location?.Split('/')[^1] ?? _lastLocated;
        _sample = call == SdkCall.Create ? resource.Find(_server.Current, _lastLocated) : _sample;
        return new(
            dialect == Dialect.Json ? "JSON" : "XML",
            $"{call.Method} {target}\nAccept: {MediaType}" + (body.Length > 0 ? $"\nContent-Type: {MediaType}\n\n{body}" : ""),
            $"HTTP/1.1 {status} {ReasonPhrases.GetReasonPhrase(status)}"
                + (location is null ? "" : $"\nLocation: {location}")
                + (answer.Length > 0 ? $"\n\n{Indent(answer)}" : ""));
    }

    private string Indent(string body) =>
        dialect == Dialect.Json ? JsonNode.Parse(body)!.ToJsonString(Indented) : XElement.Parse(body).ToString();

    private string Body(SdkCall call)
    {
        var fields = call.Sends == Payload.Changes ? [] : JsonNode.Parse(resource.Example)!.AsObject();
        if (call.Answers == Payload.UpdatedFields)
        {
            fields["description"] = $"After {call.Title.ToLowerInvariant()}";
        }

        var isBulk = call.Sends == Payload.BulkRequest;
        return dialect == Dialect.Json ? Json(fields, isBulk).ToJsonString(Indented) : Xml(fields, isBulk).ToString();
    }

    private JsonObject Json(JsonObject fields, bool isBulk) => isBulk
        ? new() { [OpenApi.BulkRoot(resource)] = Bulk(fields) }
        : new() { [resource.JsonRoot] = fields };

    private static JsonObject Bulk(JsonObject fields) =>
        new() { ["operationType"] = "create", ["resourcesList"] = new JsonArray(fields) };

    private XElement Xml(JsonObject fields, bool isBulk)
    {
        XNamespace ns = $"{resource.Namespace}.ers.ise.cisco.com";
        var one = new XElement(ns + resource.Path, XmlDocuments.Write(resource.Shape, fields, link: null, legacy: false));
        var root = !isBulk ? one : new(
            ns + $"{resource.Path}BulkRequest",
            new XAttribute("operationType", "create"),
            new XElement(ns + "resourcesList", one));
        root.Add(new XAttribute(XNamespace.Xmlns + "ns4", ns));
        return root;
    }
}
