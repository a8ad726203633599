using System.Text;
using System.Xml.Linq;

namespace Limen.Web.Xml;

/// <summary>The one attribute that an element may carry.</summary>
internal sealed record Label<T>(string Name, string Type, Func<T, string> Get);

/// <summary>An element with children. The same description writes it and declares it in the schema.</summary>
internal abstract class Shape<T>(string name, Label<T>? label)
{
    private readonly byte[] _start = Encoding.UTF8.GetBytes(label is null ? $"<{name}" : $"<{name} {label.Name}=\"");

    protected byte[] EndTag { get; } = Encoding.UTF8.GetBytes($"</{name}>");

    public abstract ValueTask WriteAsync(XmlOutput output, T source);

    public XElement Declare() =>
        Xsd.Complex(name, DeclareChildren(), label is null ? null : Xsd.Attribute(label.Name, label.Type));

    protected abstract IEnumerable<XElement> DeclareChildren();

    /// <summary>Writes the start tag without its closing bracket.</summary>
    protected void Open(XmlOutput output, T source)
    {
        output.Markup(_start);
        if (label is not null)
        {
            output.Text(label.Get(source));
            output.Markup("\""u8);
        }
    }
}

/// <summary>An element whose children are fields, in order.</summary>
internal sealed class Row<T>(string name, Field<T>[] fields, Label<T>? label = null) : Shape<T>(name, label)
{
    public override ValueTask WriteAsync(XmlOutput output, T source)
    {
        Open(output, source);
        output.Markup(">"u8);
        foreach (var field in fields)
        {
            field.Write(output, source);
        }

        output.Markup(EndTag);
        return output.DrainAsync();
    }

    protected override IEnumerable<XElement> DeclareChildren() => fields.Select(field => field.Declare());
}

/// <summary>An element whose children are any number of one shape. They are sent as they are written.</summary>
internal sealed class Listing<T, TItem>(string name, Func<T, IEnumerable<TItem>> items, Shape<TItem> item, Label<T>? label = null)
    : Shape<T>(name, label)
{
    public override async ValueTask WriteAsync(XmlOutput output, T source)
    {
        Open(output, source);
        var isEmpty = true;
        foreach (var next in items(source))
        {
            output.Markup(isEmpty ? ">"u8 : []);
            isEmpty = false;
            await item.WriteAsync(output, next);
        }

        output.Markup(isEmpty ? "/>"u8 : EndTag);
    }

    protected override IEnumerable<XElement> DeclareChildren() => [Xsd.Repeated(item.Declare())];
}
