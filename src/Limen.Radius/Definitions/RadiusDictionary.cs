using System.Diagnostics.CodeAnalysis;
using System.Globalization;

namespace Limen.Radius;

/// <summary>The attributes that Limen knows by name. Look-ups ignore case.</summary>
[SuppressMessage("Naming", "CA1711", Justification = "Every RADIUS product calls this a dictionary.")]
public static class RadiusDictionary
{
    /// <summary>The name of the dictionary of standard attributes.</summary>
    public const string Standard = "Radius";

    public static IReadOnlyList<AttributeDefinition> All { get; } = Load();

    private static Dictionary<string, AttributeDefinition> ByName { get; } =
        All.ToDictionary(definition => definition.Name, StringComparer.OrdinalIgnoreCase);

    private static Dictionary<(uint, byte), AttributeDefinition> ByNumber { get; } =
        All.ToDictionary(definition => (definition.Vendor, definition.Type));

    /// <summary>Names are unique across the dictionaries.</summary>
    public static AttributeDefinition? Find(string name) => ByName.GetValueOrDefault(name);

    public static AttributeDefinition? Find(string dictionary, string name) =>
        Find(name) is { } found && found.Dictionary.Equals(dictionary, StringComparison.OrdinalIgnoreCase) ? found : null;

    public static AttributeDefinition? Find(uint vendor, byte type) => ByNumber.GetValueOrDefault((vendor, type));

    /// <summary>The name and value of any attribute; an unknown one is named by its numbers. Secrets are not masked.</summary>
    public static (string Name, string Value) Describe(RadiusAttribute attribute)
    {
        if (Find(attribute.Vendor, attribute.Type) is { } definition)
        {
            return (definition.Name, definition.Format(attribute.Value));
        }

        var vendor = attribute.Vendor == VendorId.Standard ? "" : $"Vendor-{attribute.Vendor}-";
        return ($"{vendor}Attribute-{attribute.Type}", ValueFormatter.Hex(attribute.Value));
    }

    private static List<AttributeDefinition> Load()
    {
        using var reader = new StreamReader(typeof(RadiusDictionary).Assembly.GetManifestResourceStream("dictionary.txt")!);
        List<AttributeDefinition> definitions = [];
        var (dictionary, vendor) = (Standard, VendorId.Standard);
        while (reader.ReadLine() is { } line)
        {
            switch (line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            {
                case [] or ["#", ..]:
                    break;
                case ["dictionary", var name, var number]:
                    (dictionary, vendor) = (name, uint.Parse(number, CultureInfo.InvariantCulture));
                    break;
                case [var number, "=", .. var name]:
                    definitions[^1].AddValueName(uint.Parse(number, CultureInfo.InvariantCulture), string.Join(' ', name));
                    break;
                case [var number, var name, var dataType, .. var flags] when flags.All(flag => flag is "tagged" or "secret"):
                    definitions.Add(new AttributeDefinition
                    {
                        Dictionary = dictionary,
                        Name = name,
                        Vendor = vendor,
                        Type = byte.Parse(number, CultureInfo.InvariantCulture),
                        DataType = Enum.Parse<DataType>(dataType, ignoreCase: true),
                        IsTagged = flags.Contains("tagged"),
                        IsSecret = flags.Contains("secret"),
                    });
                    break;
                default:
                    throw new InvalidDataException($"The RADIUS dictionary has a line that cannot be read: {line}");
            }
        }

        return definitions;
    }
}
