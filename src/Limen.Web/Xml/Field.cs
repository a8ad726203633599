using System.Net;
using System.Text;
using System.Xml.Linq;
using Limen.Core.Collections;
using Limen.Core.Identities;

namespace Limen.Web.Xml;

/// <summary>One element that holds a value. The same description writes it and declares it in the schema.</summary>
internal abstract record Field<T>(string Name)
{
    /// <summary>Written empty when it has no value, because some client indexes it unchecked.</summary>
    public bool Always { get; init; }

    public abstract void Write(XmlOutput output, T source);

    public abstract XElement Declare();
}

/// <summary>Makes the fields of each type for answers that are about a <typeparamref name="T"/>.</summary>
internal static class Fields<T>
{
    private const string FlagAttributes =
        $" xsi:type=\"xs:boolean\" xmlns:xs=\"{Xsd.Namespace}\" xmlns:xsi=\"{Xsd.Namespace}-instance\"";

    public static Field<T> Text(string name, Func<T, string?> get) =>
        new Typed<string?>(name, "string", get, text => !string.IsNullOrEmpty(text), (output, text) => output.Text(text));

    public static Field<T> Long(string name, Func<T, long?> get) => Number(name, "long", get);

    public static Field<T> Int(string name, Func<T, long?> get) => Number(name, "int", get);

    /// <summary>An unsigned counter. Clients read it as signed, so it stops at their largest value.</summary>
    public static Field<T> Counter(string name, Func<T, ulong?> get) =>
        Long(name, source => get(source) is { } count ? long.CreateSaturating(count) : null);

    public static Field<T> Time(string name, Func<T, DateTime?> get) => new Typed<DateTime?>(
        name,
        "dateTime",
        get,
        time => time is not null,
        (output, time) => output.Formatted(time!.Value, "yyyy-MM-dd'T'HH:mm:ss.fff'Z'"));

    public static Field<T> Boolean(string name, Func<T, bool?> get) => Boolean(name, get, "");

    /// <summary>A boolean that names its type on the element, as ISE's do.</summary>
    public static Field<T> Flag(string name, Func<T, bool?> get) => Boolean(name, get, FlagAttributes);

    public static Field<T> Address(string name, Func<T, IPAddress?> get) =>
        new Typed<IPAddress?>(
            name, "string", get, address => address is not null, (output, address) => output.Formatted(address!));

    /// <summary>A MAC, or failing that other text, without making a string for each row.</summary>
    public static Field<T> Station(string name, Func<T, (MacAddress?, string?)> get) =>
        new Typed<(MacAddress? Mac, string? Text)>(
            name, "string", get, station => station.Mac is not null || !string.IsNullOrEmpty(station.Text), WriteStation);

    public static Field<T> IPv6Addresses(string name, Func<T, ValueList<IPAddress>> get) =>
        new Typed<ValueList<IPAddress>>(name, "", get, list => list.Count > 0, WriteIPv6Addresses) { Repeats = "ipv6_address" };

    private static Typed<long?> Number(string name, string type, Func<T, long?> get) =>
        new(name, type, get, number => number is not null, (output, number) => output.Formatted(number!.Value));

    private static Typed<bool?> Boolean(string name, Func<T, bool?> get, string attributes) =>
        new(name, "boolean", get, flag => flag is not null, WriteBoolean, attributes);

    private static void WriteBoolean(XmlOutput output, bool? flag) => output.Markup(flag == true ? "true"u8 : "false"u8);

    private static void WriteStation(XmlOutput output, (MacAddress? Mac, string? Text) station)
    {
        if (station.Mac is not { } mac)
        {
            output.Text(station.Text);
            return;
        }

        for (var shift = 40; shift >= 0; shift -= 8)
        {
            output.Formatted((byte)(mac.Value >> shift), "X2");
            output.Markup(shift > 0 ? ":"u8 : []);
        }
    }

    private static void WriteIPv6Addresses(XmlOutput output, ValueList<IPAddress> addresses)
    {
        foreach (var address in addresses.Span)
        {
            output.Markup("<ipv6_address>"u8);
            output.Formatted(address);
            output.Markup("</ipv6_address>"u8);
        }
    }

    private sealed record Typed<TValue>(
        string Name,
        string Type,
        Func<T, TValue> Get,
        Func<TValue, bool> IsPresent,
        Action<XmlOutput, TValue> Put,
        string Attributes = "")
        : Field<T>(Name)
    {
        private readonly byte[] _start = Encoding.UTF8.GetBytes($"<{Name}{Attributes}>");
        private readonly byte[] _end = Encoding.UTF8.GetBytes($"</{Name}>");
        private readonly byte[] _empty = Encoding.UTF8.GetBytes($"<{Name}/>");

        /// <summary>The name of its children, if it holds a list of texts in place of a value.</summary>
        public string? Repeats { get; init; }

        public override void Write(XmlOutput output, T source)
        {
            var value = Get(source);
            if (IsPresent(value))
            {
                output.Markup(_start);
                Put(output, value);
                output.Markup(_end);
            }
            else if (Always)
            {
                output.Markup(_empty);
            }
        }

        public override XElement Declare()
        {
            var element = Repeats is null
                ? Xsd.Simple(Name, Type)
                : Xsd.Complex(Name, [Xsd.Repeated(Xsd.Simple(Repeats, "string"))]);
            return Always ? element : Xsd.Optional(element);
        }
    }
}
