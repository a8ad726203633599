using System.Text;
using System.Text.Json.Nodes;
using System.Xml;
using System.Xml.Linq;
using Limen.Web.Ers.Bulk;
using Limen.Web.Ers.Model;
using Microsoft.AspNetCore.Http;

namespace Limen.Web.Ers.Wire;

/// <summary>The three XML dialects. Prefixes are those of each release, because clients index by them.</summary>
internal sealed class XmlAnswers(HttpResponse response, RequestUrl url, Dialect dialect, string? askedNamespace)
    : Answers(response)
{
    private const string Domain = "ers.ise.cisco.com";

    private static readonly XNamespace Ers = Domain;
    private static readonly XNamespace Version2 = $"v2.{Domain}";

    private static readonly XmlWriterSettings Settings = new()
    {
        OmitXmlDeclaration = true,
        Encoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
        NewLineHandling = NewLineHandling.Entitize,
    };

    private bool IsLegacy => dialect == Dialect.Legacy;

    public override Task ObjectAsync(Resource resource, JsonObject document)
    {
        var label = askedNamespace ?? resource.Namespace;
        XNamespace ns = $"{label}.{Domain}";
        var content = XmlDocuments.Write(resource.Shape, document, Link("link", "self", url.Asked), IsLegacy);
        return SendAsync(
            VendorType.MediaType(label, resource.Path), new(ns + resource.Path, content, Prefix(IsLegacy ? 3 : 4, ns)));
    }

    public override Task SearchResultAsync(SearchPage page)
    {
        var isModern = dialect == Dialect.Xml;
        var (outer, inner) = isModern ? (Version2, Ers) : (XNamespace.None, XNamespace.None);
        var folder = url.Of(page.Resource);
        var rows = page.Rows.Select(row => new XElement(
            inner + "resource",
            Optional("description", row.Description ?? (!isModern || page.Resource.RowsAlwaysDescribed ? "" : null)),
            new XAttribute("id", page.Resource.IdOf(row)),
            new XAttribute("name", row.Name),
            Link("link", "self", $"{folder}/{Uri.EscapeDataString(page.Resource.IdOf(row))}")));
        object?[] content =
        [
            new XAttribute("total", page.Total),
            Link(outer + "nextPage", "next", page.Next),
            Link(outer + "previousPage", "previous", page.Previous),
            new XElement(outer + "resources", rows),
        ];
        return isModern
            ? SendAsync("", new(Version2 + "searchResult", content, Prefix(5, Ers), Prefix(3, Version2)))
            : EnvelopeAsync("searchResult", content);
    }

    public override Task UpdatedFieldsAsync(IEnumerable<UpdatedField> fields) => EnvelopeAsync(
        "updatedFields",
        fields.Select(field => new XElement(
            "updatedField",
            new XAttribute("field", field.Field),
            new XElement("newValue", field.NewValue),
            field.OldValue is null ? null : new XElement("oldValue", field.OldValue))));

    public override Task VersionInfoAsync(int newestMinor) => EnvelopeAsync(
        "versionInfo",
        Link("link", "self", url.Asked),
        new XElement("currentServerVersion", $"1.{newestMinor}"),
        new XElement("supportedVersions", Versions(newestMinor)));

    public override Task OperationResultAsync(params (string Name, string Value)[] values) => EnvelopeAsync(
        "operationResult",
        values.Select(
            value => new XElement("resultValue", new XAttribute("name", value.Name), new XAttribute("value", value.Value))));

    public override Task BulkStatusAsync(BulkStatus status) => EnvelopeAsync(
        "bulkStatus",
        Attributes(status.Facts()),
        new XElement("resourcesStatus", status.Rows.Select(row => new XElement("resourceStatus", Attributes(row.Facts())))));

    public override Task ErrorAsync(string operation, ErsException refusal)
    {
        var code = (IsLegacy ? refusal.Error.Symbol : null) ?? refusal.Error.Code;
        var messages = refusal.Titles.Select(title =>
            new XElement("message", new XAttribute("type", "ERROR"), new XAttribute("code", code), new XElement("title", title)));
        return SendAsync(
            $"{VendorType.Prefix}ersresponse.1.0+xml",
            Envelope("ersResponse", new XAttribute("operation", operation), Link("link", "related", url.Asked),
                new XElement("messages", messages)));
    }

    private static XAttribute Prefix(int number, XNamespace ns) => new(XNamespace.Xmlns + $"ns{number}", ns.NamespaceName);

    private static XAttribute? Optional(string name, string? value) => value is null ? null : new(name, value);

    private static IEnumerable<XAttribute> Attributes(JsonObject facts) =>
        facts.Select(fact => new XAttribute(fact.Key, fact.Value!.ToString()));

    private static XElement? Link(XName name, string rel, string? href) => href is null
        ? null
        : new(name, new XAttribute("rel", rel), new XAttribute("href", href), new XAttribute("type", "application/xml"));

    /// <summary>JSON can bring in characters that XML 1.0 cannot hold. They become U+FFFD.</summary>
    private static string Legal(string text) => !text.AsSpan().ContainsAnyExceptInRange(' ', '\uD7FF')
        ? text
        : string.Concat(text.EnumerateRunes().Select(rune =>
            rune.IsBmp && !XmlConvert.IsXmlChar((char)rune.Value) ? Rune.ReplacementChar : rune));

    private XElement Envelope(string name, params object?[] content) => new(Ers + name, content, Prefix(IsLegacy ? 2 : 3, Ers));

    private Task EnvelopeAsync(string name, params object?[] content) =>
        SendAsync(VendorType.MediaType("ers", name.ToLowerInvariant()), Envelope(name, content));

    private Task SendAsync(string vendorType, XElement root)
    {
        foreach (var attribute in root.DescendantsAndSelf().Attributes())
        {
            attribute.Value = Legal(attribute.Value);
        }

        foreach (var text in root.DescendantNodes().OfType<XText>())
        {
            text.Value = Legal(text.Value);
        }

        using var body = new MemoryStream();
        body.Write("""<?xml version="1.0" encoding="utf-8" standalone="yes"?>"""u8);
        using (var writer = XmlWriter.Create(body, Settings))
        {
            root.WriteTo(writer);
        }

        return SendAsync(
            dialect == Dialect.Xml ? "application/xml;charset=utf-8" : vendorType,
                body.GetBuffer().AsMemory(0, (int)body.Length));
    }
}
