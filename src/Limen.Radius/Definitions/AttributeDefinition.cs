using System.Diagnostics.CodeAnalysis;

namespace Limen.Radius;

/// <summary>What an attribute's bytes mean (RFC 8044).</summary>
public enum DataType
{
    Text,
    Octets,
    Number,
    Time,
    Ipv4Address,
    Ipv6Address,
    Ipv6Prefix,
    InterfaceId,
}

/// <summary>One attribute of the dictionary.</summary>
public sealed class AttributeDefinition
{
    private readonly Dictionary<uint, string> valueNames = [];
    private readonly Dictionary<string, uint> valuesByName = new(StringComparer.OrdinalIgnoreCase);

    internal AttributeDefinition()
    {
    }

    /// <summary>"Radius", or the vendor's name.</summary>
    public required string Dictionary { get; init; }

    public required string Name { get; init; }

    public required uint Vendor { get; init; }

    public required byte Type { get; init; }

    public required DataType DataType { get; init; }

    /// <summary>Whether the value can start with an RFC 2868 tag.</summary>
    public required bool IsTagged { get; init; }

    /// <summary>Whether the value is a credential or key, or helps to guess one, and so must not be logged or stored.</summary>
    public required bool IsSecret { get; init; }

    public IReadOnlyDictionary<uint, string> ValueNames => valueNames;

    /// <summary>The number for a value name, whatever its case, spaces and hyphens.</summary>
    public uint? FindValue(string name) => valuesByName.TryGetValue(Squeeze(name), out var value) ? value : null;

    /// <summary>The value as text, without any tag. Bytes that do not suit the data type appear as 0x and hex digits.</summary>
    public string Format(ReadOnlySpan<byte> value) => ValueFormatter.Format(this, value);

    /// <summary>Encodes a value, with tag 0 where one is needed. Secret values come out plain, not hidden.</summary>
    public bool TryParse(string text, [NotNullWhen(true)] out byte[]? value, [NotNullWhen(false)] out string? error)
    {
        var limit = Vendor == VendorId.Standard ? AttributeWriter.MaxValueLength : AttributeWriter.MaxVendorValueLength;
        var parsed = ValueParser.Parse(this, text);
        error = parsed is null ? $"{Name} needs {ValueParser.Expectation(this)}."
            : parsed.Length == 0 ? $"{Name} cannot be empty."
            : parsed.Length > limit ? $"{Name} holds at most {limit} bytes, not {parsed.Length}."
            : null;
        value = error is null ? parsed : null;
        return value is not null;
    }

    public override string ToString() => $"{Dictionary}:{Name}";

    /// <summary>The first name given to a number is the one shown; later ones are only understood.</summary>
    internal void AddValueName(uint value, string name)
    {
        valueNames.TryAdd(value, name);
        valuesByName.Add(Squeeze(name), value);
    }

    private static string Squeeze(string name) => name.Replace(" ", "").Replace("-", "");
}
