using Limen.Core.Attempts;
using Limen.Core.Collections;
using Limen.Radius;

namespace Limen.Access;

/// <summary>Prepares RADIUS attributes for storing, and reads stored ones as text.</summary>
public sealed class AttributeDecoder : IAttributeDecoder
{
    private const string Hidden = "****";

    private static readonly bool[] IsStandardSecret =
        [.. Enumerable.Range(0, 256).Select(type => RadiusDictionary.Find(VendorId.Standard, (byte)type)?.IsSecret == true)];

    public IReadOnlyList<NamedValue> Describe(ReadOnlyMemory<byte> attributes)
    {
        var described = new List<NamedValue>();
        foreach (var attribute in new AttributeList(attributes.Span))
        {
            var (name, value) = RadiusDictionary.Describe(attribute);
            described.Add(new(name, IsSecret(attribute) ? Hidden : value));
        }

        return described;
    }

    /// <summary>A copy in which each password, proof and key is present but empty.</summary>
    internal static byte[] WithoutSecrets(AttributeList attributes)
    {
        Span<byte> copy = stackalloc byte[attributes.Bytes.Length];
        var length = 0;
        foreach (var outer in attributes.TopLevel)
        {
            var start = length;
            if (outer.Type != AttributeType.VendorSpecific || !HoldsSecret(outer))
            {
                Append(outer, copy, ref length);
                continue;
            }

            // The vendor's header is six bytes, and its length is known only afterwards.
            outer.Encoded[..6].CopyTo(copy[start..]);
            length += 6;
            foreach (var inner in new AttributeList(outer.Encoded))
            {
                Append(inner, copy, ref length);
            }

            copy[start + 1] = (byte)(length - start);
        }

        return copy[..length].ToArray();
    }

    private static void Append(RadiusAttribute attribute, Span<byte> copy, ref int length)
    {
        ReadOnlySpan<byte> kept = IsSecret(attribute) ? attribute.Encoded[..2] : attribute.Encoded;
        kept.CopyTo(copy[length..]);
        copy[length + 1] = (byte)kept.Length;
        length += kept.Length;
    }

    private static bool HoldsSecret(RadiusAttribute vendorSpecific)
    {
        foreach (var inner in new AttributeList(vendorSpecific.Encoded))
        {
            if (IsSecret(inner))
            {
                return true;
            }
        }

        return false;
    }

    private static bool IsSecret(RadiusAttribute attribute) => attribute.Vendor == VendorId.Standard
        ? IsStandardSecret[attribute.Type]
        : RadiusDictionary.Find(attribute.Vendor, attribute.Type)?.IsSecret == true;
}
