using System.Buffers.Binary;

namespace Limen.Eap.Methods;

/// <summary>The AVPs that are understood: the vendor in the upper half, the code in the lower.</summary>
internal enum Avp : long
{
    UserName = 1,
    UserPassword = 2,
    ChapPassword = 3,
    ChapChallenge = 60,
    EapMessage = 79,
    MsChapResponse = (311L << 32) | 1,
    MsChapChallenge = (311L << 32) | 11,
    MsChap2Response = (311L << 32) | 25,
    MsChap2Success = (311L << 32) | 26,
}

/// <summary>The attribute-value pairs of one TTLS message (RFC 5281, 10).</summary>
internal sealed class Avps
{
    private const byte HasVendor = 0x80, Mandatory = 0x40;
    private const int HeaderLength = 8, VendorHeaderLength = 12;

    private readonly Dictionary<Avp, byte[]> _values = [];

    public byte[]? this[Avp avp] => _values.GetValueOrDefault(avp);

    public static Avps Parse(ReadOnlySpan<byte> bytes)
    {
        var avps = new Avps();
        while (!bytes.IsEmpty)
        {
            var header = bytes.Length >= HeaderLength && (bytes[4] & HasVendor) != 0 ? VendorHeaderLength : HeaderLength;
            var length = bytes.Length < header ? 0 : BinaryPrimitives.ReadInt32BigEndian(bytes[4..]) & 0xFFFFFF;
            if (length < header || length > bytes.Length)
            {
                throw new EapException(EapError.Malformed, "a TTLS attribute has the wrong length");
            }

            long vendor = header == HeaderLength ? 0 : BinaryPrimitives.ReadUInt32BigEndian(bytes[HeaderLength..]);
            var code = BinaryPrimitives.ReadUInt32BigEndian(bytes);
            var avp = (Avp)((vendor << 32) | code);
            if (Enum.IsDefined(avp) ? !avps._values.TryAdd(avp, bytes[header..length].ToArray()) : (bytes[4] & Mandatory) != 0)
            {
                throw new EapException(
                    EapError.Malformed, $"TTLS attribute {vendor}/{code} is repeated, or mandatory and unknown");
            }

            bytes = bytes[Math.Min(Padded(length), bytes.Length)..];
        }

        return avps;
    }

    public static byte[] Encode(Avp avp, ReadOnlySpan<byte> value)
    {
        var vendor = (uint)((long)avp >> 32);
        var header = vendor == 0 ? HeaderLength : VendorHeaderLength;
        var bytes = new byte[Padded(header + value.Length)];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, (uint)avp);
        BinaryPrimitives.WriteInt32BigEndian(bytes.AsSpan(4), header + value.Length);
        bytes[4] = Mandatory;
        if (vendor != 0)
        {
            bytes[4] |= HasVendor;
            BinaryPrimitives.WriteUInt32BigEndian(bytes.AsSpan(HeaderLength), vendor);
        }

        value.CopyTo(bytes.AsSpan(header));
        return bytes;
    }

    public byte[] Required(Avp avp) =>
        this[avp] ?? throw new EapException(EapError.Malformed, $"TTLS attribute {avp} is missing");

    private static int Padded(int length) => (length + 3) & ~3;
}
