using System.Buffers;
using System.Buffers.Binary;
using Limen.Eap.Methods;

namespace Limen.Eap.Tls;

/// <summary>
/// Carries TLS messages of any length in EAP packets, for every method that runs TLS (RFC 5216, 2.1.5 and 3.1).
/// </summary>
internal sealed class Fragments(EapType type, IEapChannel channel, int maxPacketLength)
{
    public const byte Start = 0x20;

    /// <summary>Several times a long certificate chain. Every open conversation can make us hold this much.</summary>
    public const int MaxMessageLength = 32 * 1024;

    private const byte HasLength = 0x80, More = 0x40, Version = 0x07;

    /// <summary>Of the last response that it asked for.</summary>
    public byte Identifier { get; private set; }

    /// <summary>Sends a message, which may be empty, and returns the whole of the peer's next.</summary>
    public async Task<byte[]> ExchangeAsync(byte[] message)
    {
        var room = maxPacketLength - EapPacket.HeaderLength - 1;
        var sent = 0;
        while (message.Length - sent > room)
        {
            byte[] header = sent > 0 ? [More] : [HasLength | More, 0, 0, 0, 0];
            if (sent == 0)
            {
                BinaryPrimitives.WriteInt32BigEndian(header.AsSpan(1), message.Length);
            }

            var count = room + 1 - header.Length;
            if (await AskAsync([.. header, .. message.AsSpan(sent, count)]) is not ([] or [_] or [HasLength, 0, 0, 0, 0]))
            {
                throw new EapException(EapError.OutOfTurn, "the client sent data where it had to acknowledge a fragment");
            }

            sent += count;
        }

        return await ReceiveAsync(await AskAsync([0, .. message.AsSpan(sent)]));
    }

    /// <summary>The message that begins with this fragment. Memory is taken as bytes come, not as they are announced.</summary>
    public async Task<byte[]> ReceiveAsync(byte[] fragment)
    {
        var message = new ArrayBufferWriter<byte>();
        uint? announced = null;
        while (true)
        {
            var flags = fragment.FirstOrDefault();
            var header = (flags & HasLength) != 0 ? 1 + sizeof(uint) : Math.Min(1, fragment.Length);
            if (fragment.Length < header + ((flags & More) != 0 ? 1 : 0) || (type != EapType.Tls && (flags & Version) != 0))
            {
                throw new EapException(EapError.Malformed, "a fragment is cut short, or names a version that was not offered");
            }

            announced ??= header > 1 ? BinaryPrimitives.ReadUInt32BigEndian(fragment.AsSpan(1)) : null;
            var length = message.WrittenCount + fragment.Length - header;
            if (announced > MaxMessageLength || length > MaxMessageLength)
            {
                throw new EapException(EapError.LimitExceeded, $"a TLS message is longer than {MaxMessageLength} bytes");
            }

            if (length > announced || ((flags & More) == 0 && length < announced))
            {
                throw new EapException(EapError.Malformed, $"fragments of {length} bytes came, and {announced} were announced");
            }

            message.Write(fragment.AsSpan(header));
            if ((flags & More) == 0)
            {
                return message.WrittenSpan.ToArray();
            }

            fragment = await AskAsync([0]);
        }
    }

    private async Task<byte[]> AskAsync(byte[] data)
    {
        var response = await channel.AskAsync(type, data);
        Identifier = response.Identifier;
        return response.DataOf(type);
    }
}
