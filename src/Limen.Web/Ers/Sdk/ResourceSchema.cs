using System.Xml.Linq;
using Limen.Web.Ers.Model;

namespace Limen.Web.Ers.Sdk;

/// <summary>
/// The XSD of one namespace's resources. Every field is optional in it, because a PATCH may leave out any; the annotations say
/// which ones a new object needs.
/// </summary>
internal static class ResourceSchema
{
    private static readonly XNamespace Xs = Xml.Xsd.Namespace;

    public static string Write(string label, IEnumerable<Resource> resources)
    {
        var target = $"{label}.ers.ise.cisco.com";
        var schema = new XElement(
            Xs + "schema",
            new XAttribute(XNamespace.Xmlns + "xs", Xs),
            new XAttribute(XNamespace.Xmlns + "ers", "ers.ise.cisco.com"),
            new XAttribute(XNamespace.Xmlns + "tns", target),
            new XAttribute("targetNamespace", target),
            new XElement(
                Xs + "import", new XAttribute("namespace", "ers.ise.cisco.com"), new XAttribute("schemaLocation", "ers.xsd")),
            resources.SelectMany(Declare));
        return $"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{schema}\n";
    }

    private static IEnumerable<XElement> Declare(Resource resource)
    {
        yield return Element(resource.Path, Note(resource.Summary), Extending("ers:baseResource", resource.Fields.Select(Field)));
        if (resource.TakesBulk)
        {
            var objects = new XElement(Xs + "element", new XAttribute("ref", $"tns:{resource.Path}"), Repeated);
            yield return Element(
                $"{resource.Path}BulkRequest",
                Extending(
                    "ers:bulkRequest",
                    Element("resourcesList", Optional, new XAttribute("form", "qualified"), Sequence(objects)),
                    Element("idList", Optional, Sequence(Element("id", Repeated, Typed("xs:string"))))));
        }
    }

    private static XAttribute Optional => new("minOccurs", 0);

    private static XAttribute[] Repeated => [Optional, new("maxOccurs", "unbounded")];

    private static XElement Field(ErsField field) =>
        Element(field.Name, Optional, Note(FieldNotes.Sentences(field)), Content(field));

    private static XObject Content(ErsField field) => field switch
    {
        { Type: FieldType.Boolean } => Typed("xs:boolean"),
        { Type: FieldType.Integer, Range: var (least, most) } =>
            Restricting("xs:long", Facet("minInclusive", least), Facet("maxInclusive", most)),
        { Type: FieldType.Integer } => Typed("xs:long"),
        { Type: FieldType.Map } => Typed("ers:map"),
        { Item: { } item } => Sequence(Element(item.Name, Repeated, Content(item))),

        // XSD 1.0 cannot follow optional elements with a wildcard that would match them too.
        { Open: true } => Sequence(new XElement(Xs + "any", Repeated, new XAttribute("processContents", "skip"))),
        { Type: FieldType.Group } => Sequence(field.Fields.Select(Field)),
        { Choices.Length: > 0 } => Restricting("xs:string", field.Choices.Select(choice => Facet("enumeration", choice))),
        { Range: var (_, most) } => Restricting("xs:string", Facet("maxLength", most)),
        _ => Typed("xs:string"),
    };

    private static XElement Element(string name, params object?[] content) =>
        new(Xs + "element", new XAttribute("name", name), content);

    private static XAttribute Typed(string type) => new("type", type);

    private static XElement Sequence(params IEnumerable<XElement> children) =>
        new(Xs + "complexType", new XElement(Xs + "sequence", children));

    private static XElement Extending(string type, params IEnumerable<XElement> children) => new(
        Xs + "complexType",
        new XElement(
            Xs + "complexContent",
            new XElement(Xs + "extension", new XAttribute("base", type), new XElement(Xs + "sequence", children))));

    private static XElement Restricting(string type, params IEnumerable<XElement> facets) =>
        new(Xs + "simpleType", new XElement(Xs + "restriction", new XAttribute("base", type), facets));

    private static XElement Facet(string name, object value) => new(Xs + name, new XAttribute("value", value));

    private static XElement? Note(string text) =>
        text.Length == 0 ? null : new(Xs + "annotation", new XElement(Xs + "documentation", text));
}
