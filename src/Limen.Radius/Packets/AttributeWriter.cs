using System.Buffers.Binary;
using System.Net;
using System.Text;

namespace Limen.Radius;

/// <summary>
/// Encodes a run of attributes. Nothing is ever cut short, and sizes never throw: a value that does not fit sets
/// <see cref="Error"/>, after which the run is not to be used.
/// </summary>
public class AttributeWriter
{
    public const int MaxValueLength = 253;
    public const int MaxVendorValueLength = MaxValueLength - VendorHeaderLength;

    private const int VendorHeaderLength = 6;
    private const int Capacity = RadiusPacket.MaxLength - RadiusPacket.HeaderLength;
    private const int TypicalLength = 160;

    private byte[] buffer = new byte[TypicalLength];
    private int length;

    /// <summary>The first thing that did not fit, or null.</summary>
    public string? Error { get; private set; }

    /// <summary>How many more bytes, attribute headers included, a packet has room for.</summary>
    public int Remaining => Capacity - length;

    public ReadOnlySpan<byte> Written => buffer.AsSpan(0, length);

    public void Add(byte type, ReadOnlySpan<byte> value) => Add(VendorId.Standard, type, value);

    /// <summary>Adds a vendor's attribute in a Vendor-Specific attribute of its own, or a standard one for vendor 0.</summary>
    public void Add(uint vendor, byte type, ReadOnlySpan<byte> value)
    {
        if (TryStart(vendor, type, value.Length, out var target))
        {
            value.CopyTo(target);
        }
    }

    public void AddText(byte type, ReadOnlySpan<char> text) => AddText(VendorId.Standard, type, text);

    /// <summary>Empty text adds nothing, as RFC 2865 section 5 requires.</summary>
    public void AddText(uint vendor, byte type, ReadOnlySpan<char> text)
    {
        if (!text.IsEmpty && TryStart(vendor, type, Encoding.UTF8.GetByteCount(text), out var target))
        {
            Encoding.UTF8.GetBytes(text, target);
        }
    }

    public void AddInteger(byte type, uint value) => AddInteger(VendorId.Standard, type, value);

    public void AddInteger(uint vendor, byte type, uint value)
    {
        if (TryStart(vendor, type, sizeof(uint), out var target))
        {
            BinaryPrimitives.WriteUInt32BigEndian(target, value);
        }
    }

    public void AddAddress(byte type, IPAddress address) => Add(type, address.GetAddressBytes());

    /// <summary>Adds an RFC 2868 number of three bytes. Tag 0 means untagged.</summary>
    public void AddTaggedInteger(byte type, byte tag, uint value)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(tag, RadiusAttribute.MaxTag);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(value, 0xFFFFFFu);
        AddInteger(type, ((uint)tag << 24) | value);
    }

    /// <summary>Adds RFC 2868 text. Tag 0 is left out, unless the text itself could be taken for a tag.</summary>
    public void AddTaggedText(byte type, byte tag, string text)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(tag, RadiusAttribute.MaxTag);
        var bytes = Encoding.UTF8.GetBytes(text);
        Add(type, tag == 0 && bytes is [> RadiusAttribute.MaxTag, ..] ? bytes : [tag, .. bytes]);
    }

    /// <summary>Splits an EAP packet over consecutive EAP-Message attributes. An empty one is EAP-Start.</summary>
    public void AddEapMessage(ReadOnlySpan<byte> message)
    {
        do
        {
            var part = message[..Math.Min(message.Length, MaxValueLength)];
            Add(AttributeType.EapMessage, part);
            message = message[part.Length..];
        }
        while (!message.IsEmpty);
    }

    /// <summary>Appends attributes that are encoded already, such as another writer's <see cref="Written"/>.</summary>
    public void AddEncoded(ReadOnlySpan<byte> attributes)
    {
        if (AttributeList.Validate(attributes) is { } error)
        {
            Fail(error.Reason);
        }
        else if (TryExtend(attributes.Length, out var target))
        {
            attributes.CopyTo(target);
        }
    }

    /// <summary>Appends another writer's attributes, and takes over its error if it has one.</summary>
    public void Append(AttributeWriter other)
    {
        Error ??= other.Error;
        AddEncoded(other.Written);
    }

    private protected void Fail(string reason) => Error ??= reason;

    private bool TryStart(uint vendor, byte type, int valueLength, out Span<byte> target)
    {
        var wrapper = vendor == VendorId.Standard ? 0 : VendorHeaderLength;
        if (valueLength > MaxValueLength - wrapper)
        {
            var name = RadiusDictionary.Find(vendor, type)?.Name ?? $"attribute {type}";
            Fail($"the value of {name} has {valueLength} bytes, and at most {MaxValueLength - wrapper} fit");
            target = default;
            return false;
        }

        if (!TryExtend(wrapper + 2 + valueLength, out target))
        {
            return false;
        }

        if (wrapper != 0)
        {
            target[0] = AttributeType.VendorSpecific;
            target[1] = (byte)target.Length;
            BinaryPrimitives.WriteUInt32BigEndian(target[2..], vendor);
            target = target[wrapper..];
        }

        target[0] = type;
        target[1] = (byte)target.Length;
        target = target[2..];
        return true;
    }

    private bool TryExtend(int count, out Span<byte> target)
    {
        if (count > Remaining)
        {
            Fail($"the packet would be longer than {RadiusPacket.MaxLength} bytes");
            target = default;
            return false;
        }

        if (length + count > buffer.Length)
        {
            Array.Resize(ref buffer, Math.Min(Capacity, 2 * (length + count)));
        }

        target = buffer.AsSpan(length, count);
        length += count;
        return true;
    }
}
