using System.Buffers;
using System.Buffers.Binary;
using System.Net;
using System.Text;
using Limen.Core.Collections;

namespace Limen.Storage.Records;

/// <summary>
/// Writes fields one after another, without names. A number is a base-128 varint. Whatever may be absent is written as zero
/// when it is, and otherwise as its value or length plus one, so that a field missing from older data reads as absent.
/// </summary>
internal sealed class FieldWriter
{
    private byte[] _buffer = new byte[1 << 16];

    public int Length { get; private set; }

    /// <summary>Devices and verdicts are not written, because the reader will be given them.</summary>
    public bool LeavesOutShared { get; init; }

    /// <summary>Returns what was written and starts afresh.</summary>
    public byte[] Take() => Take(GC.AllocateUninitializedArray<byte>(Length));

    /// <summary>The same, at the start of an array that is long enough.</summary>
    public byte[] Take(byte[] bytes)
    {
        _buffer.AsSpan(0, Length).CopyTo(bytes);
        Length = 0;
        return bytes;
    }

    /// <summary>Opens a group of fields, which carries its length so that a later release can add fields at its end.</summary>
    public int Begin()
    {
        Reserve(sizeof(int));
        return Length += sizeof(int);
    }

    public void End(int start) => BinaryPrimitives.WriteInt32LittleEndian(_buffer.AsSpan(start - sizeof(int)), Length - start);

    public void Number(ulong value)
    {
        var span = Reserve(10);
        var count = 0;
        for (; value >= 0x80; value >>= 7)
        {
            span[count++] = (byte)(value | 0x80);
        }

        span[count] = (byte)value;
        Length += count + 1;
    }

    public void Signed(long value) => Number((ulong)value);

    public void Optional(ulong? value) => Number(value + 1 ?? 0);

    public void Flag(bool value) => Number(value ? 1u : 0u);

    public void Time(DateTime value) => Signed(value.Ticks);

    public void Bytes(ReadOnlySpan<byte> value)
    {
        Number((ulong)value.Length);
        value.CopyTo(Reserve(value.Length));
        Length += value.Length;
    }

    public void Text(string? value)
    {
        // Nearly all text is short and ASCII, and then one pass does.
        if (value is { Length: < 0x7F } && Ascii.FromUtf16(value, Reserve(0x7F)[1..], out var ascii) == OperationStatus.Done)
        {
            _buffer[Length] = (byte)(ascii + 1);
            Length += ascii + 1;
            return;
        }

        var length = value is null ? -1 : Encoding.UTF8.GetByteCount(value);
        Signed(length + 1);
        if (length > 0)
        {
            Length += Encoding.UTF8.GetBytes(value, Reserve(length));
        }
    }

    public void Id(Guid value)
    {
        Span<byte> bytes = stackalloc byte[16];
        value.TryWriteBytes(bytes);
        Bytes(bytes);
    }

    public void Address(IPAddress? value)
    {
        Span<byte> bytes = stackalloc byte[16];
        var length = 0;
        value?.TryWriteBytes(bytes, out length);
        Bytes(bytes[..length]);
    }

    public void List<T>(ValueList<T> items, Action<FieldWriter, T> write)
    {
        Signed(items.Count);
        foreach (var item in items.Span)
        {
            write(this, item);
        }
    }

    public void Texts(ValueList<string> items) => List(items, static (writer, item) => writer.Text(item));

    public void NamedValues(ValueList<NamedValue> items) => List(items, static (writer, item) =>
    {
        writer.Text(item.Name);
        writer.Text(item.Value);
    });

    private Span<byte> Reserve(int count)
    {
        if (Length + count > _buffer.Length)
        {
            Array.Resize(ref _buffer, 2 * (Length + count));
        }

        return _buffer.AsSpan(Length);
    }
}
