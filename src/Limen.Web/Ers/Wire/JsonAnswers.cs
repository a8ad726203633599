using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Limen.Web.Ers.Bulk;
using Limen.Web.Ers.Model;
using Microsoft.AspNetCore.Http;

namespace Limen.Web.Ers.Wire;

internal sealed class JsonAnswers(HttpResponse response, RequestUrl url) : Answers(response)
{
    // Scripts grep URLs out of answers, so & stays &. No answer is ever sniffed as HTML.
    private static readonly JsonWriterOptions Options = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public override Task ObjectAsync(Resource resource, JsonObject document) => SendAsync(resource.JsonRoot, json =>
    {
        Members(json, document);
        Link(json, "link", "self", url.Asked);
    });

    public override Task SearchResultAsync(SearchPage page) => SendAsync("SearchResult", json =>
    {
        var folder = url.Of(page.Resource);
        json.WriteNumber("total", page.Total);
        Objects(json, "resources", page.Rows, row =>
        {
            json.WriteString("id", page.Resource.IdOf(row));
            json.WriteString("name", row.Name);
            Optional(json, "description", row.Description ?? (page.Resource.RowsAlwaysDescribed ? "" : null));
            Link(json, "link", "self", $"{folder}/{Uri.EscapeDataString(page.Resource.IdOf(row))}");
        });
        Link(json, "nextPage", "next", page.Next);
        Link(json, "previousPage", "previous", page.Previous);
    });

    public override Task UpdatedFieldsAsync(IEnumerable<UpdatedField> fields) => SendAsync("UpdatedFieldsList", json =>
        Objects(json, "updatedField", fields, field =>
        {
            json.WriteString("field", field.Field);
            Optional(json, "oldValue", field.OldValue);
            json.WriteString("newValue", field.NewValue);
        }));

    public override Task VersionInfoAsync(int newestMinor) => SendAsync("VersionInfo", json =>
    {
        json.WriteString("currentServerVersion", $"1.{newestMinor}");
        json.WriteString("supportedVersions", Versions(newestMinor));
        Link(json, "link", "self", url.Asked);
    });

    public override Task OperationResultAsync(params (string Name, string Value)[] values) => SendAsync("OperationResult", json =>
        Objects(json, "resultValue", values, value =>
        {
            json.WriteString("value", value.Value);
            json.WriteString("name", value.Name);
        }));

    public override Task BulkStatusAsync(BulkStatus status) => SendAsync("BulkStatus", json =>
    {
        Members(json, status.Facts());
        Objects(json, "resourcesStatus", status.Rows, row => Members(json, row.Facts()));
    });

    public override Task ErrorAsync(string operation, ErsException refusal) => SendAsync("ERSResponse", json =>
    {
        json.WriteString("operation", operation);
        Objects(json, "messages", refusal.Titles, title =>
        {
            json.WriteString("title", title);
            json.WriteString("type", "ERROR");
            json.WriteString("code", refusal.Error.Code);
        });

        // ISE says XML here even in JSON.
        Link(json, "link", "related", url.Asked, "application/xml");
    });

    private static void Members(Utf8JsonWriter json, JsonObject members)
    {
        foreach (var (name, value) in members)
        {
            json.WritePropertyName(name);
            value!.WriteTo(json);
        }
    }

    private static void Objects<T>(Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> members)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            json.WriteStartObject();
            members(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void Optional(Utf8JsonWriter json, string name, string? value)
    {
        if (value is not null)
        {
            json.WriteString(name, value);
        }
    }

    private static void Link(Utf8JsonWriter json, string name, string rel, string? href, string type = "application/json")
    {
        if (href is not null)
        {
            json.WriteStartObject(name);
            json.WriteString("rel"u8, rel);
            json.WriteString("href"u8, href);
            json.WriteString("type"u8, type);
            json.WriteEndObject();
        }
    }

    private Task SendAsync(string root, Action<Utf8JsonWriter> members)
    {
        var buffer = new ArrayBufferWriter<byte>(2048);
        using (var json = new Utf8JsonWriter(buffer, Options))
        {
            json.WriteStartObject();
            json.WriteStartObject(root);
            members(json);
            json.WriteEndObject();
            json.WriteEndObject();
        }

        return SendAsync("application/json;charset=utf-8", buffer.WrittenMemory);
    }
}
