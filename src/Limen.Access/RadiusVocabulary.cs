using Limen.Core.Policy;
using Limen.Radius;

namespace Limen.Access;

/// <summary>The RADIUS dictionary, for the policy.</summary>
public sealed class RadiusVocabulary : IRadiusVocabulary
{
    public static readonly RadiusVocabulary Instance = new();

    private RadiusVocabulary() { }

    public IReadOnlyList<IRadiusTerm> Terms => field ??=
    [
        .. RadiusDictionary.All
            .Where(definition =>
                !definition.IsSecret && definition is not { Vendor: VendorId.Standard, Type: AttributeType.VendorSpecific })
            .Select(definition => new Term(definition)),
    ];

    private sealed class Term(AttributeDefinition definition) : IRadiusTerm
    {
        public string Dictionary => definition.Dictionary;

        public string Name => definition.Name;

        public ValueKind Kind => definition.DataType switch
        {
            DataType.Number or DataType.Time => ValueKind.Number,
            DataType.Ipv4Address or DataType.Ipv6Address => ValueKind.Address,
            _ => ValueKind.Text,
        };

        public IReadOnlyList<string> ValueNames { get; } = [.. definition.ValueNames.Values];

        // A proxy relies on getting back its own Proxy-State and no other.
        public bool MayBeSent => definition is not { Vendor: VendorId.Standard, Type: AttributeType.ProxyState };

        public string[] Read(ReadOnlyMemory<byte> attributes)
        {
            string[] values = [];
            foreach (var attribute in new AttributeList(attributes.Span))
            {
                if (attribute.Is(definition.Vendor, definition.Type))
                {
                    values = [.. values, definition.Format(attribute.Value)];
                }
            }

            return values;
        }

        public string Spell(string value) => definition.TryParse(value, out var bytes, out var error)
            ? definition.Format(bytes)
            : throw new FormatException($"another value ({error.TrimEnd('.')})");
    }
}
