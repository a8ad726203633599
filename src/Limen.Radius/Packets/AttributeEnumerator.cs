using System.Buffers.Binary;

namespace Limen.Radius;

/// <summary>Walks a run of attributes without allocating. It ends quietly at the first broken length.</summary>
public ref struct AttributeEnumerator
{
    private readonly bool openVendors;
    private ReadOnlySpan<byte> rest;
    private ReadOnlySpan<byte> vendorRest;
    private uint vendor;

    internal AttributeEnumerator(ReadOnlySpan<byte> bytes, bool openVendors)
    {
        rest = bytes;
        this.openVendors = openVendors;
    }

    public RadiusAttribute Current { get; private set; }

    public readonly AttributeEnumerator GetEnumerator() => this;

    public bool MoveNext()
    {
        if (vendorRest.IsEmpty)
        {
            if (rest.Length < 2 || rest[1] < 2 || rest[1] > rest.Length)
            {
                return false;
            }

            var attribute = rest[..rest[1]];
            rest = rest[attribute.Length..];
            if (!openVendors || attribute[0] != AttributeType.VendorSpecific || !TryOpenVendor(attribute[2..]))
            {
                Current = new RadiusAttribute(VendorId.Standard, attribute);
                return true;
            }
        }

        var length = vendorRest[1];
        Current = new RadiusAttribute(vendor, vendorRest[..length]);
        vendorRest = vendorRest[length..];
        return true;
    }

    private bool TryOpenVendor(ReadOnlySpan<byte> value)
    {
        if (value.Length < 6 || AttributeList.Validate(value[4..]) is not null)
        {
            return false;
        }

        // Vendor 0 stays closed, or what it holds could pass for standard attributes.
        vendor = BinaryPrimitives.ReadUInt32BigEndian(value);
        vendorRest = vendor == VendorId.Standard ? default : value[4..];
        return !vendorRest.IsEmpty;
    }
}
