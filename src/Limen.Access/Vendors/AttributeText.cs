using System.Diagnostics.CodeAnalysis;
using Limen.Radius;

namespace Limen.Access.Vendors;

/// <summary>Attributes that are written as text, by their dictionary names.</summary>
internal static class AttributeText
{
    /// <summary>Adds <c>Name=value</c> from a vendor profile, where a mistake is ours and not the operator's.</summary>
    public static void Add(this AttributeWriter writer, string assignment)
    {
        var parts = assignment.Split('=', 2);
        if (!writer.TryAdd(parts[0], parts[1], out var error))
        {
            throw new InvalidDataException(error);
        }
    }

    public static bool TryAdd(this AttributeWriter writer, string name, string text, [NotNullWhen(false)] out string? error)
    {
        if (RadiusDictionary.Find(name) is not { } definition)
        {
            error = $"There is no RADIUS attribute named {name}.";
            return false;
        }

        if (!definition.TryParse(text, out var value, out error))
        {
            return false;
        }

        writer.Add(definition.Vendor, definition.Type, value);
        return true;
    }
}
