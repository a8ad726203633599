using System.Buffers.Binary;
using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;

namespace Limen.Radius;

/// <summary>What checking a packet's Message-Authenticator found.</summary>
public enum MessageAuthenticatorStatus
{
    /// <summary>Wrong, of the wrong length, or present more than once.</summary>
    Invalid,
    Absent,
    Valid,
}

/// <summary>An immutable packet whose framing has been checked. Its sender has not: see the Verify methods.</summary>
public sealed class RadiusPacket
{
    public const int HeaderLength = 20;

    /// <summary>RFC 2865 section 3.</summary>
    public const int MaxLength = 4096;

    internal const int AuthenticatorOffset = 4;
    private const int HashLength = SharedSecret.HashLength;

    private readonly byte[] bytes;

    internal RadiusPacket(byte[] bytes) => this.bytes = bytes;

    public RadiusCode Code => (RadiusCode)bytes[0];

    public byte Identifier => bytes[1];

    public ReadOnlySpan<byte> Authenticator => bytes.AsSpan(AuthenticatorOffset, HashLength);

    public AttributeList Attributes => new(bytes.AsSpan(HeaderLength));

    /// <summary>The encoded attributes, for keeping; <see cref="AttributeList"/> reads them again.</summary>
    public ReadOnlyMemory<byte> AttributeBytes => bytes.AsMemory(HeaderLength);

    /// <summary>The whole packet as it is on the wire.</summary>
    public ReadOnlyMemory<byte> Bytes => bytes;

    private static ReadOnlySpan<byte> Zeros => [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];

    /// <summary>Checks and copies a datagram. Bytes beyond its Length field are padding, and are left out.</summary>
    public static bool TryParse(
        ReadOnlySpan<byte> datagram, [NotNullWhen(true)] out RadiusPacket? packet, [NotNullWhen(false)] out PacketError? error)
    {
        error = Validate(datagram, out var length);
        packet = error is null ? new RadiusPacket(datagram[..length].ToArray()) : null;
        return error is null;
    }

    /// <summary>Checks the Message-Authenticator of a request of any kind.</summary>
    public MessageAuthenticatorStatus VerifyMessageAuthenticator(SharedSecret secret) =>
        VerifyHmac(secret, Code.HasRandomAuthenticator() ? Authenticator : Zeros);

    /// <summary>Checks the Message-Authenticator of a reply to <paramref name="request"/>.</summary>
    public MessageAuthenticatorStatus VerifyMessageAuthenticator(SharedSecret secret, RadiusPacket request)
    {
        var status = VerifyHmac(secret, request.Authenticator);

        // No RFC says how to sign an Accounting-Response, and FreeRADIUS does it over zeros.
        return status == MessageAuthenticatorStatus.Invalid && Code == RadiusCode.AccountingResponse
            ? VerifyHmac(secret, Zeros)
            : status;
    }

    /// <summary>Checks the authenticator of an Accounting, CoA or Disconnect request.</summary>
    public bool VerifyRequestAuthenticator(SharedSecret secret) => VerifyHash(secret, Zeros);

    /// <summary>Checks that this packet answers <paramref name="request"/>: its identifier and its authenticator.</summary>
    public bool VerifyResponseAuthenticator(SharedSecret secret, RadiusPacket request) =>
        Identifier == request.Identifier && VerifyHash(secret, request.Authenticator);

    /// <summary>The User-Password without its padding; null if it is absent or of a length that RFC 2865 forbids.</summary>
    public byte[]? RevealUserPassword(SharedSecret secret) =>
        Attributes.TryGet(AttributeType.UserPassword, out var hidden)
            ? HiddenValue.RevealPassword(hidden.Value, secret, Authenticator)
            : null;

    /// <summary>Whether CHAP-Password proves <paramref name="password"/> (RFC 2865 section 2.2).</summary>
    public bool VerifyChapPassword(ReadOnlySpan<byte> password)
    {
        var response = Attributes.GetBytes(AttributeType.ChapPassword);
        if (response.Length != 1 + HashLength)
        {
            return false;
        }

        var challenge = Attributes.TryGet(AttributeType.ChapChallenge, out var sent) ? sent.Value : Authenticator;
        Span<byte> expected = stackalloc byte[HashLength];
        SharedSecret.Md5([response[0], .. password], challenge, expected);
        return CryptographicOperations.FixedTimeEquals(expected, response[1..]);
    }

    private static PacketError? Validate(ReadOnlySpan<byte> datagram, out int length)
    {
        length = 0;
        if (datagram.Length < HeaderLength)
        {
            return PacketError.ShortDatagram;
        }

        length = BinaryPrimitives.ReadUInt16BigEndian(datagram[2..]);
        return !Enum.IsDefined((RadiusCode)datagram[0]) ? PacketError.UnknownCode
            : length is < HeaderLength or > MaxLength ? PacketError.LengthOutOfRange
            : length > datagram.Length ? PacketError.Truncated
            : AttributeList.Validate(datagram[HeaderLength..length]);
    }

    private bool VerifyHash(SharedSecret secret, ReadOnlySpan<byte> authenticator)
    {
        Span<byte> signed = stackalloc byte[bytes.Length];
        bytes.CopyTo(signed);
        authenticator.CopyTo(signed[AuthenticatorOffset..]);
        Span<byte> expected = stackalloc byte[HashLength];
        secret.HashAfter(signed, expected);
        return CryptographicOperations.FixedTimeEquals(expected, Authenticator);
    }

    private MessageAuthenticatorStatus VerifyHmac(SharedSecret secret, ReadOnlySpan<byte> authenticator)
    {
        var offset = 0;
        for (var at = HeaderLength; at < bytes.Length; at += bytes[at + 1])
        {
            if (bytes[at] == AttributeType.MessageAuthenticator)
            {
                if (offset != 0 || bytes[at + 1] != 2 + HashLength)
                {
                    return MessageAuthenticatorStatus.Invalid;
                }

                offset = at + 2;
            }
        }

        if (offset == 0)
        {
            return MessageAuthenticatorStatus.Absent;
        }

        Span<byte> signed = stackalloc byte[bytes.Length];
        bytes.CopyTo(signed);
        authenticator.CopyTo(signed[AuthenticatorOffset..]);
        signed.Slice(offset, HashLength).Clear();
        Span<byte> expected = stackalloc byte[HashLength];
        secret.Hmac(signed, expected);
        return CryptographicOperations.FixedTimeEquals(expected, bytes.AsSpan(offset, HashLength))
            ? MessageAuthenticatorStatus.Valid
            : MessageAuthenticatorStatus.Invalid;
    }
}
