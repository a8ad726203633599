using System.Buffers.Binary;
using System.Net;
using System.Text;
using Limen.Core.Attempts;
using Limen.Core.Collections;

namespace Limen.Storage.Records;

/// <summary>Reads what <see cref="FieldWriter"/> wrote. Past the end of its group, every field reads as zero or absent.</summary>
internal sealed class FieldReader(byte[] buffer)
{
    private int _position;
    private int _end = buffer.Length;

    public bool AtEnd => _position >= _end;

    /// <summary>The device, if the writer left it out.</summary>
    public Nas? SharedNas { get; init; }

    /// <summary>The verdict, if the writer left it out.</summary>
    public Verdict? SharedVerdict { get; init; }

    /// <summary>Reads one group with <paramref name="read"/>, and skips whatever of it was left unread.</summary>
    public T Group<T>(Func<FieldReader, T> read)
    {
        var length = AtEnd ? 0 : BinaryPrimitives.ReadInt32LittleEndian(Take(sizeof(int)));
        var outer = _end;
        _end = _position + Checked(length);
        var value = read(this);
        (_position, _end) = (_end, outer);
        return value;
    }

    public ulong Number()
    {
        ulong value = 0;
        for (var shift = 0; !AtEnd; shift += 7)
        {
            var part = buffer[_position++];
            value |= (ulong)(part & 0x7F) << shift;
            if (part < 0x80)
            {
                break;
            }
        }

        return value;
    }

    public long Signed() => (long)Number();

    public int Int() => (int)Number();

    public ulong? Optional() => Number() is > 0 and var value ? value - 1 : null;

    public bool Flag() => Number() != 0;

    public DateTime Time() =>
        Number() is var ticks && ticks <= (ulong)DateTime.MaxValue.Ticks ? new((long)ticks, DateTimeKind.Utc) : throw Damaged();

    public byte[] Bytes() => Take(Int()).ToArray();

    public string? Text() => Int() is > 0 and var length ? Encoding.UTF8.GetString(Take(length - 1)) : null;

    public Guid Id() => Int() switch { 0 => Guid.Empty, 16 => new(Take(16)), _ => throw Damaged() };

    public IPAddress? Address() =>
        Int() switch { 0 => null, (4 or 16) and var length => new(Take(length)), _ => throw Damaged() };

    public ValueList<T> List<T>(Func<FieldReader, T> read)
    {
        T[] items = Checked(Int()) is > 0 and var count ? new T[count] : [];
        for (var i = 0; i < items.Length; i++)
        {
            items[i] = read(this);
        }

        return ValueList.Create<T>(items);
    }

    public ValueList<string> Texts() => List(static reader => reader.Text() ?? "");

    public ValueList<NamedValue> NamedValues() => List(static reader => new NamedValue(reader.Text() ?? "", reader.Text() ?? ""));

    private ReadOnlySpan<byte> Take(int count)
    {
        var bytes = buffer.AsSpan(_position, Checked(count));
        _position += count;
        return bytes;
    }

    private int Checked(int length) => length >= 0 && length <= _end - _position ? length : throw Damaged();

    private static InvalidDataException Damaged() => new("A stored record is damaged.");
}
