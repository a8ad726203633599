using System.Net;

namespace Limen.Radius;

/// <summary>
/// A view of a run of encoded attributes, from a packet or from storage. Enumerating it opens each Vendor-Specific attribute
/// into the vendor's own; one that is not laid out as RFC 2865 suggests appears whole, as standard attribute 26.
/// The getters read the first attribute of a type, and give null if it is absent or has the wrong size.
/// </summary>
public readonly ref struct AttributeList(ReadOnlySpan<byte> bytes)
{
    public ReadOnlySpan<byte> Bytes { get; } = bytes;

    /// <summary>The attributes as they are on the wire, with Vendor-Specific ones unopened.</summary>
    public AttributeEnumerator TopLevel => new(Bytes, openVendors: false);

    public AttributeEnumerator GetEnumerator() => new(Bytes, openVendors: true);

    public bool Contains(byte type) => TryGet(type, out _);

    public bool TryGet(byte type, out RadiusAttribute found) => TryGet(VendorId.Standard, type, out found);

    public bool TryGet(uint vendor, byte type, out RadiusAttribute found)
    {
        foreach (var attribute in new AttributeEnumerator(Bytes, openVendors: vendor != VendorId.Standard))
        {
            if (attribute.Is(vendor, type))
            {
                found = attribute;
                return true;
            }
        }

        found = default;
        return false;
    }

    /// <summary>The value, or nothing if the attribute is absent.</summary>
    public ReadOnlySpan<byte> GetBytes(byte type) => GetBytes(VendorId.Standard, type);

    public ReadOnlySpan<byte> GetBytes(uint vendor, byte type) => TryGet(vendor, type, out var found) ? found.Value : default;

    public string? GetText(byte type) => GetText(VendorId.Standard, type);

    public string? GetText(uint vendor, byte type) => TryGet(vendor, type, out var found) ? found.AsText() : null;

    public uint? GetInteger(byte type) => GetInteger(VendorId.Standard, type);

    public uint? GetInteger(uint vendor, byte type) => TryGet(vendor, type, out var found) ? found.AsInteger() : null;

    public IPAddress? GetAddress(byte type) => TryGet(type, out var found) ? found.AsAddress() : null;

    /// <summary>
    /// Joins the EAP-Message parts. Null if there is none, or if they are not consecutive (RFC 3579 section 3.1);
    /// <see cref="Contains"/> tells the two apart. An empty result is EAP-Start.
    /// </summary>
    public byte[]? JoinEapMessage()
    {
        int length = 0, runs = 0;
        var inRun = false;
        foreach (var attribute in TopLevel)
        {
            var isPart = attribute.Type == AttributeType.EapMessage;
            runs += isPart && !inRun ? 1 : 0;
            length += isPart ? attribute.Value.Length : 0;
            inRun = isPart;
        }

        if (runs != 1)
        {
            return null;
        }

        var message = new byte[length];
        var rest = message.AsSpan();
        foreach (var attribute in TopLevel)
        {
            if (attribute.Type == AttributeType.EapMessage)
            {
                attribute.Value.CopyTo(rest);
                rest = rest[attribute.Value.Length..];
            }
        }

        return message;
    }

    internal static PacketError? Validate(ReadOnlySpan<byte> bytes)
    {
        for (; !bytes.IsEmpty; bytes = bytes[bytes[1]..])
        {
            if (bytes.Length < 2 || bytes[1] > bytes.Length)
            {
                return PacketError.Overrun;
            }

            if (bytes[1] < 2)
            {
                return PacketError.ShortAttribute;
            }
        }

        return null;
    }
}
