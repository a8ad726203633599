using System.Buffers.Binary;
using System.Diagnostics.CodeAnalysis;
using System.Net;
using System.Text;

namespace Limen.Radius;

/// <summary>One attribute, standard (vendor 0) or a vendor's, as a view of the bytes that hold it.</summary>
[SuppressMessage("Naming", "CA1711", Justification = "Attribute is the word that the RFCs use.")]
public readonly ref struct RadiusAttribute
{
    /// <summary>RFC 2868 section 3: in a text attribute, a first byte above this is text and not a tag.</summary>
    internal const byte MaxTag = 0x1F;

    internal RadiusAttribute(uint vendor, ReadOnlySpan<byte> encoded)
    {
        Vendor = vendor;
        Encoded = encoded;
    }

    public uint Vendor { get; }

    /// <summary>Type, length and value. A vendor's attribute comes without its Vendor-Specific wrapper.</summary>
    public ReadOnlySpan<byte> Encoded { get; }

    public byte Type => Encoded[0];

    public ReadOnlySpan<byte> Value => Encoded[2..];

    /// <summary>The tag of an RFC 2868 attribute, or 0 if it has none.</summary>
    public byte Tag => Value is [<= MaxTag and var tag, ..] ? tag : (byte)0;

    public bool Is(byte type) => Is(VendorId.Standard, type);

    public bool Is(uint vendor, byte type) => Type == type && Vendor == vendor;

    /// <summary>The value as UTF-8; invalid bytes become U+FFFD.</summary>
    public string AsText() => Encoding.UTF8.GetString(Value);

    public uint? AsInteger() => Value.Length == 4 ? BinaryPrimitives.ReadUInt32BigEndian(Value) : null;

    public IPAddress? AsAddress() => Value.Length is 4 or 16 ? new IPAddress(Value) : null;

    public uint? AsTaggedInteger() => AsInteger() & 0xFFFFFF;

    public string AsTaggedText() => Encoding.UTF8.GetString(WithoutTag(Value));

    internal static ReadOnlySpan<byte> WithoutTag(ReadOnlySpan<byte> value) => value is [<= MaxTag, ..] ? value[1..] : value;
}
