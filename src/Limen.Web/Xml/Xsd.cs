using System.Xml.Linq;

namespace Limen.Web.Xml;

/// <summary>The few parts of XML Schema that our answers need.</summary>
internal static class Xsd
{
    public const string Namespace = "http://www.w3.org/2001/XMLSchema";

    private static readonly XNamespace Xs = Namespace;

    public static XElement Schema(IEnumerable<XElement> roots) =>
        new(Xs + "schema", new XAttribute(XNamespace.Xmlns + "xs", Namespace), roots);

    public static XElement Simple(string name, string type) => Named("element", name, new XAttribute("type", $"xs:{type}"));

    public static XElement Complex(string name, IEnumerable<XElement> children, XElement? attribute = null) =>
        Named("element", name, new XElement(Xs + "complexType", new XElement(Xs + "sequence", children), attribute));

    public static XElement Attribute(string name, string type) =>
        Named("attribute", name, new XAttribute("type", $"xs:{type}"), new XAttribute("use", "required"));

    public static XElement Optional(XElement element) => With(element, "minOccurs", "0");

    public static XElement Repeated(XElement element) => With(Optional(element), "maxOccurs", "unbounded");

    private static XElement Named(string kind, string name, params object[] content) =>
        new(Xs + kind, new XAttribute("name", name), content);

    private static XElement With(XElement element, string attribute, string value)
    {
        element.SetAttributeValue(attribute, value);
        return element;
    }
}
