using System.Security.Cryptography;
using System.Text;
using System.Xml.Linq;
using Limen.Core.Administrators;
using Limen.Web.Ers.Model;
using Limen.Web.Ers.Resources;

namespace Limen.Web.Ers.Sdk;

/// <summary>The reference page. It is built as a tree of elements, so all of its text is encoded.</summary>
internal static class SdkPage
{
    private static readonly string Style = SdkFiles.Text("page.css").ReplaceLineEndings(" ");

    private static readonly string[] Basics =
    [
        "Paths start with `/ers/config/`. Log in with HTTP Basic as an administrator. An ERS Operator may only read.",
        "Choose `application/json` or `application/xml` with `Accept` and `Content-Type`. Scripts for ISE 1.2 keep their media "
            + "types of version 1.0: those count pages from 0, and demand the elements in the order of the schemas.",
        "A list takes `page` (from 1), `size` (20, at most 100), `sortasc` or `sortdsc`, and `filter=KEY.OPERATOR.VALUE`. "
            + "Several filters must all match, unless `filtertype=or`. The operators are `EQ`, `NEQ`, `GT`, `LT`, `STARTSW`, "
            + "`NSTARTSW`, `ENDSW`, `NENDSW`, `CONTAINS` and `NCONTAINS`.",
        "If the CSRF check is on, send `X-CSRF-Token: fetch` with a GET, and repeat the token of its answer with every write.",
        "Open a call to see its examples. They follow one object from its creation on a new server; yours will have another id. "
            + "A field that is stored without effect is kept and returned, but changes no login.",
    ];

    public static string SecurityPolicy { get; } =
        $"default-src 'none'; style-src 'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(Style)))}'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    public static async Task<string> WriteAsync(TimeProvider time)
    {
        var resources = Catalog.All.OrderBy(resource => resource.Path, StringComparer.Ordinal).ToList();
        string[] topics = ["Basics", "Downloads", "Errors", .. resources.Select(resource => resource.Path)];
        var refusal = new SdkCall("Ask for too large a page", "GET", "", 400) { Query = "?size=500" };
        List<XElement> sections = [];
        foreach (var resource in resources)
        {
            sections.Add(Describe(resource, await Example.OfAsync(resource, SdkCall.Of(resource), time)));
        }

        var head = Tag(
            "head",
            new XElement("meta", Set("charset", "utf-8")),
            new XElement("meta", Set("name", "viewport"), Set("content", "width=device-width, initial-scale=1")),
            Tag("title", "Limen ERS API"),
            Tag("style", Style));
        var main = Tag(
            "main",
            Tag("h1", "Limen ERS API"),
            Tag("p", "Manage users, endpoints, devices and their groups with the calls that scripts for Cisco ISE already make."),
            Section("Basics", Basics.Select(Paragraph)),
            Section(
                "Downloads",
                Paragraph("Keep the schemas together in one folder, then run `xmllint --noout --schema identity.xsd user.xml`."),
                Table(["File", "Holds"],
                    SdkFiles.All.Select(file => Row(Link($"/ers/sdk/{file.Name}", file.Name), file.Purpose)))),
            Section(
                "Errors",
                Paragraph("A refused request changes nothing. The `title` of each message says what to correct."),
                (await Example.OfAsync(Catalog.Endpoints, [refusal], time)).Select(Call)),
            sections);
        var body = Tag("body", Tag("nav", topics.Select(topic => Link($"#{topic}", topic))), main);
        return $"<!DOCTYPE html>\n{Tag("html", Set("lang", "en"), head, body).ToString(SaveOptions.DisableFormatting)}\n";
    }

    private static XElement Describe(Resource resource, List<Example> examples) => Section(
        resource.Path,
        Tag("p", resource.Summary),
        Paragraph($"JSON root `{resource.JsonRoot}`, XML namespace `{resource.Namespace}.ers.ise.cisco.com`, "
            + $"version 1.{resource.MinorVersion}."
            + (resource.Writers.Length > 0 ? $" Writing needs the role {Roles(resource)}." : "")),
        Tag("h3", "Fields"),
        Table(["Field", "Type", "Default", "Notes"], FieldRows(resource.Shape, "", inert: false)),
        Tag("h3", "Calls"),
        Paragraph($"Filter by {Keys(resource.FilterKeys)}. Sort by {Keys(resource.FilterKeys.Where(key => key.Sortable))}."),
        examples.Select(Call));

    private static string Roles(Resource resource) =>
        string.Join(" or ", resource.Writers.Union([Role.SuperAdmin]).Select(role => role.Name()));

    private static string Keys(IEnumerable<FilterKey> keys) => string.Join(", ", keys.Select(key => $"`{key.Name}`"));

    private static IEnumerable<XElement> FieldRows(ErsField group, string prefix, bool inert) =>
        group.Fields.Select(field => field with { Inert = inert || field.Inert }).SelectMany(field =>
            FieldRows(field.Item ?? field, $"{prefix}{field.Name}.", field.Inert).Prepend(Row(
                Tag("code", prefix, prefix.Length > 0 ? new XElement("wbr") : null, field.Name),
                FieldNotes.Type(field),
                Tag("code", field.Default?.ToJsonString()),
                new object[] { FieldNotes.Marks(field).Select(mark => Tag("span", Set("class", "mark"), mark)), field.Help })));

    private static XElement Call(Example example) => Tag(
        "details",
        Tag("summary", Tag("b", example.Call.Method), Tag("code", example.Call.Path(example.Resource)),
            Tag("span", example.Call.Title)),
        Tag("div", Set("class", "formats"), example.Exchanges.Select(exchange => Tag(
            "div",
            Set("class", exchange.Format),
            Tag("h4", exchange.Format),
            Tag("pre", Set("class", "request"), exchange.Request),
            Tag("pre", Set("class", "response"), exchange.Response)))));

    private static XElement Section(string name, params object[] content) =>
        Tag("section", Set("id", name), Tag("h2", name), content);

    /// <summary>Text between backticks is code.</summary>
    private static XElement Paragraph(string text) =>
        Tag("p", text.Split('`').Select((part, index) => index % 2 == 0 ? (object)part : Tag("code", part)));

    private static XElement Table(string[] headings, IEnumerable<XElement> rows) =>
        Tag("div", Set("class", "table"), Tag("table", Tag("tr", headings.Select(heading => Tag("th", heading))), rows));

    private static XElement Row(params object[] cells) => Tag("tr", cells.Select(cell => Tag("td", cell)));

    private static XElement Link(string target, string text) => Tag("a", Set("href", target), text);

    // The empty text forces an end tag, which HTML needs.
    private static XElement Tag(string name, params object?[] content) => new(name, content, "");

    private static XAttribute Set(string name, string value) => new(name, value);
}
