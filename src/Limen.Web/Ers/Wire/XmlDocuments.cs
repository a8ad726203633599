using System.Text.Json.Nodes;
using System.Xml;
using System.Xml.Linq;
using Limen.Web.Ers.Model;

namespace Limen.Web.Ers.Wire;

/// <summary>
/// Turns documents into XML and back, by their fields. Reading goes by local names and leaves all values as text.
/// </summary>
internal static class XmlDocuments
{
    private const string Link = "link";

    private static readonly string[] Attributes = ["description", "id", "name"];

    public static bool Is(this XElement element, string name) =>
        element.Name.LocalName.Equals(name, StringComparison.OrdinalIgnoreCase);

    /// <summary>The attributes and children of an object's root element.</summary>
    public static object?[] Write(ErsField shape, JsonObject document, XElement? link, bool legacy) =>
    [
        Attributes.Where(name => document[name] is not null).Select(name => new XAttribute(name, document[name]!.ToString())),
        link,
        Children(shape, document, legacy).Where(child => !Attributes.Contains(child.Name.LocalName)),
    ];

    /// <summary>The fields of an object's root element. A strict reading refuses unknown and misordered elements.</summary>
    public static JsonObject Read(ErsField shape, XElement root, bool strict)
    {
        var elements = shape with
        {
            Fields = [ErsField.Group(Link, "") with { ReadOnly = true },
                .. shape.Fields.Where(f => !strict || !Attributes.Contains(f.Name))],
        };
        var document = ReadGroup(elements, root, strict);
        foreach (var name in Attributes.Where(name => root.Attribute(name) is not null))
        {
            document[name] = root.Attribute(name)!.Value;
        }

        return document;
    }

    private static IEnumerable<XElement> Children(ErsField group, JsonObject values, bool legacy) => group.Fields
        .Where(field => values[field.Name] is not null && !(legacy && field.Modern))
        .Select(field => Element(field, values[field.Name]!, legacy))
        .Concat(
            values.Where(entry => group.Open && group.Find(entry.Key) is null).SelectMany(entry => Free(entry.Key, entry.Value)));

    // What is masked is text, whatever its field's type.
    private static XElement Element(ErsField field, JsonNode value, bool legacy) => new(field.Name, (field.Type, value) switch
    {
        (FieldType.Group, JsonObject group) => Children(field, group, legacy),
        (FieldType.List, JsonArray items) => items.OfType<JsonNode>().Select(item => Element(field.Item!, item, legacy)),
        (FieldType.Map, JsonObject map) => map.Select(entry =>
            new XElement("entry", new XElement("key", entry.Key), new XElement("value", entry.Value?.ToString()))),
        _ => (object)value.ToString(),
    });

    /// <summary>A value of an open group. An array is its name repeated.</summary>
    private static IEnumerable<XElement> Free(string name, JsonNode? value) => value switch
    {
        _ when value is null || name.Length == 0 => [],
        JsonArray items => items.SelectMany(item => Free(name, item)),
        JsonObject group => [new(XmlConvert.EncodeLocalName(name), group.SelectMany(entry => Free(entry.Key, entry.Value)))],
        _ => [new(XmlConvert.EncodeLocalName(name), value.ToString())],
    };

    private static JsonObject ReadGroup(ErsField group, XElement element, bool strict)
    {
        // A map that should be nested twice is often nested once.
        if (group.Fields is [{ Type: FieldType.Map } only] && element.Elements().Any(child => child.Is("entry")))
        {
            return new() { [only.Name] = ReadMap(only, element) };
        }

        var result = group.Open ? ReadFree(element.Elements().Where(child => group.Find(child.Name.LocalName) is null)) : [];
        var order = group.Fields.Select(field => field.Name).ToList();
        var last = -1;
        foreach (var child in element.Elements())
        {
            var field = group.Find(child.Name.LocalName);
            var position = field is null ? order.Count : order.IndexOf(field.Name);
            if (strict && (position < last || (field is null && !group.Open)))
            {
                throw Refusal(
                    $"The element {child.Name.LocalName} is {(field is null ? "unknown" : "out of order")} in {group.Name}. "
                    + $"The order is: {string.Join(", ", order)}.");
            }

            last = position;
            if (field is { ReadOnly: false } && !result.TryAdd(field.Name, ReadValue(field, child, strict)))
            {
                throw Refusal($"The element {field.Name} appears twice in {group.Name}.");
            }
        }

        return result;
    }

    // What has the wrong form is passed on in that form, for DocumentReader to say what was expected.
    private static JsonNode ReadValue(ErsField field, XElement element, bool strict) => field.Type switch
    {
        FieldType.Text or FieldType.Boolean or FieldType.Integer when element.HasElements => new JsonObject(),
        FieldType.Text => element.Value,
        FieldType.Boolean or FieldType.Integer => element.Value.Trim(),
        _ when !element.HasElements && !string.IsNullOrWhiteSpace(element.Value) => element.Value,
        FieldType.Group => ReadGroup(field, element, strict),
        FieldType.Map => ReadMap(field, element),
        _ => element.Elements().ToArray(item => !strict || item.Is(field.Item!.Name)
            ? ReadValue(field.Item!, item, strict)
            : throw Refusal($"The element {item.Name.LocalName} is unknown in {field.Name}, which holds {field.Item.Name}.")),
    };

    private static JsonObject ReadMap(ErsField field, XElement element)
    {
        var map = new JsonObject();
        foreach (var entry in element.Elements())
        {
            string? Part(string name) => entry.Elements().FirstOrDefault(child => child.Is(name))?.Value;
            if (!entry.Is("entry") || Part("key") is not { } key || !map.TryAdd(key, Part("value") ?? ""))
            {
                throw Refusal($"{field.Name} must hold entry elements, each with a value and a key of its own.");
            }
        }

        return map;
    }

    private static JsonObject ReadFree(IEnumerable<XElement> elements)
    {
        static JsonNode Value(XElement element) => element.HasElements ? ReadFree(element.Elements()) : element.Value;
        return new(elements.GroupBy(element => XmlConvert.DecodeName(element.Name.LocalName)).Select(same =>
            KeyValuePair.Create(same.Key, (JsonNode?)(same.Count() == 1 ? Value(same.First()) : same.ToArray(Value)))));
    }

    private static ErsException Refusal(string title) => new(ErsError.Schema, title);
}
