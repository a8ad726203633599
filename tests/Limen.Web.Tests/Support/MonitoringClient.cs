using System.Text;
using System.Xml;
using System.Xml.Linq;
using System.Xml.Schema;

namespace Limen.Web.Tests.Support;

/// <summary>An answer: its text after the declaration, and that text parsed.</summary>
internal sealed record Answer(string Text, XElement Root)
{
    public string? this[string element] => Root.Descendants(element).SingleOrDefault()?.Value;

    public string[] All(string element) => [.. Root.Descendants(element).Select(found => found.Value)];

    /// <summary>
    /// Compares with XML that is broken into lines for reading, and in which FLAG stands for a flag's attributes.
    /// </summary>
    public void Is(string expected) => Assert.Equal(
        string.Concat(expected.Split('\n', StringSplitOptions.TrimEntries)).Replace(
            "FLAG",
            "xsi:type=\"xs:boolean\" xmlns:xs=\"http://www.w3.org/2001/XMLSchema\" "
                + "xmlns:xsi=\"http://www.w3.org/2001/XMLSchema-instance\""),
        Text);
}

/// <summary>
/// Calls the API under one prefix, and holds every answer to the wire rules and to the XSD that the server serves.
/// </summary>
internal sealed class MonitoringClient(WebServer server, string prefix)
{
    private const string Declaration = """<?xml version="1.0" encoding="UTF-8" standalone="yes"?>""";

    private static readonly UTF8Encoding StrictUtf8 = new(false, throwOnInvalidBytes: true);

    public bool IsModern => prefix == WebServer.Modern;

    public async Task<Answer> CallAsync(string path, string schema, string method = "GET", string? body = null, int status = 200)
    {
        using var request = server.Request(method, prefix + path);
        request.Content = body is null ? null : new StringContent(body, Encoding.UTF8, "application/xml");
        return await CheckAsync(await server.Http.SendAsync(request), schema, status);
    }

    /// <summary>Expects an error that no client could take for "no session", and returns its explanation.</summary>
    public async Task<string> FailAsync(int status, string path, string method = "GET", string? body = null)
    {
        var answer = await CallAsync(path, "Error", method, body, status);
        Assert.Equal(($"{status}", status < 500 ? "CLIENT_ERROR" : "SERVER_ERROR"), (answer["http-code"], answer["status"]));
        Assert.NotEqual("34110", answer["cpm-code"]);
        Assert.DoesNotContain("not available", answer.Text, StringComparison.OrdinalIgnoreCase);
        return answer["internal-error-info"]!;
    }

    public async Task<Answer> CheckAsync(HttpResponseMessage response, string schema, int status)
    {
        var contentType = response.Content.Headers.NonValidated["Content-Type"].ToString();
        var text = StrictUtf8.GetString(await response.Content.ReadAsByteArrayAsync());
        Assert.True(status == (int)response.StatusCode, $"{response.StatusCode}: {text} {string.Concat(server.Log.Lines)}");
        Assert.Equal("application/xml;charset=UTF-8", contentType);
        Assert.StartsWith($"{Declaration}<", text, StringComparison.Ordinal);

        var settings = new XmlReaderSettings { ValidationType = ValidationType.Schema };
        settings.ValidationFlags |= XmlSchemaValidationFlags.ReportValidationWarnings;
        settings.ValidationEventHandler += (_, problem) => Assert.Fail($"{problem.Message} {text}");
        settings.Schemas.Add(null, XmlReader.Create(new StringReader(await SchemaAsync(schema))));
        using var reader = XmlReader.Create(new StringReader(text), settings);
        return new(text[Declaration.Length..], XElement.Load(reader));
    }

    public async Task<string> SchemaAsync(string name) =>
        await (await server.GetAsync($"{prefix}Schema/{name}.xsd")).EnsureSuccessStatusCode().Content.ReadAsStringAsync();
}
