using System.Buffers.Binary;
using Limen.Core.Collections;
using Limen.Core.Identities;
using Limen.Core.Profiling;

namespace Limen.Access.Probes;

/// <summary>A DHCPDISCOVER, DHCPREQUEST or DHCPINFORM (RFC 2131), as a view of the bytes that hold it.</summary>
public sealed class DhcpMessage
{
    private const byte Pad = 0, Overload = 52, MessageType = 53, End = 255;
    private const byte Discover = 1, Request = 3, Inform = 8;
    private const int HardwareAddress = 28, ServerName = 44, File = 108, Cookie = 236, Options = 240;

    private readonly List<(byte Code, ReadOnlyMemory<byte> Value)> _options = [];

    private DhcpMessage(MacAddress mac) => Mac = mac;

    public MacAddress Mac { get; }

    /// <summary>Null for anything else, such as a server's reply or a relay's own query.</summary>
    public static DhcpMessage? Parse(ReadOnlyMemory<byte> datagram)
    {
        // BOOTREQUEST, from Ethernet, with six bytes of address.
        var bytes = datagram.Span;
        if (bytes.Length < Options || bytes is not [1, 1, 6, ..] || bytes[Cookie..Options] is not [99, 130, 83, 99])
        {
            return null;
        }

        var message = new DhcpMessage(new(BinaryPrimitives.ReadUInt64BigEndian(bytes[HardwareAddress..]) >> 16));
        message.Collect(datagram[Options..]);
        var overload = message.Join(Overload) is [<= 3 and var fields] ? fields : 0;
        message.Collect((overload & 1) == 0 ? default : datagram[File..Cookie]);
        message.Collect((overload & 2) == 0 ? default : datagram[ServerName..File]);
        return message.Mac.IsOneDevice && message.Join(MessageType) is [Discover or Request or Inform] ? message : null;
    }

    public void OfferTo(Profiler profiler)
    {
        var digest = default(HashCode);
        foreach (var (code, value) in _options.Where(option => ClueDecoder.IsDhcpClue(option.Code)))
        {
            digest.Add(code);
            digest.AddBytes(value.Span);
        }

        profiler.Offer(Mac, Probe.Dhcp, digest.ToHashCode(), this, static message => message.Clues());
    }

    internal ValueList<NamedValue> Clues() =>
    [
        .. _options.Select(option => option.Code).Where(code => ClueDecoder.IsDhcpClue(code)).Distinct()
            .Select(code => ClueDecoder.Dhcp(code, Join(code))).OfType<NamedValue>(),
    ];

    /// <summary>A long option comes in parts with the same code (RFC 3396).</summary>
    private byte[] Join(byte code) => [.. _options.Where(option => option.Code == code).SelectMany(part => part.Value.ToArray())];

    private void Collect(ReadOnlyMemory<byte> field)
    {
        while (field.Span is [not End and var code, ..])
        {
            if (code == Pad)
            {
                field = field[1..];
            }
            else if (field.Span is [_, var length, ..] && length <= field.Length - 2)
            {
                _options.Add((code, field.Slice(2, length)));
                field = field[(2 + length)..];
            }
            else
            {
                // It runs past the end. Its earlier parts alone would pass for a different value.
                _options.RemoveAll(option => option.Code == code);
                return;
            }
        }
    }
}
