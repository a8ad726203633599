using System.Buffers.Binary;
using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;

namespace Limen.Radius;

/// <summary>Builds and signs one request or reply.</summary>
public sealed class PacketBuilder : AttributeWriter
{
    private const int HashLength = SharedSecret.HashLength;

    private readonly RadiusCode code;
    private readonly byte identifier;
    private readonly SharedSecret secret;
    private readonly bool hasMessageAuthenticator;

    // What stands in the authenticator field while hashing: the request's in a reply, else random bytes or zeros.
    private readonly ReadOnlyMemory<byte> authenticator;
    private ushort? lastSalt;

    private PacketBuilder(RadiusCode code, byte identifier, ReadOnlyMemory<byte> authenticator, SharedSecret secret, bool sign)
    {
        this.code = code;
        this.identifier = identifier;
        this.authenticator = authenticator;
        this.secret = secret;
        hasMessageAuthenticator = sign;
        if (sign)
        {
            // Coming first, it makes the rest of the packet unpredictable to the collision attack of CVE-2024-3596.
            Add(AttributeType.MessageAuthenticator, stackalloc byte[HashLength]);
        }
    }

    /// <summary>The Request Authenticator of the Access-Request being built or answered.</summary>
    public ReadOnlySpan<byte> RequestAuthenticator => authenticator.Span;

    /// <summary>
    /// Starts a reply with Message-Authenticator (left out only in the answer to an Accounting-Request) and the request's
    /// Proxy-State attributes, so that <see cref="AttributeWriter.Remaining"/> is all the caller's to use.
    /// </summary>
    public static PacketBuilder Reply(RadiusCode code, RadiusPacket request, SharedSecret secret)
    {
        var authenticator = request.Bytes.Slice(RadiusPacket.AuthenticatorOffset, HashLength);
        var sign = request.Code != RadiusCode.AccountingRequest;
        var reply = new PacketBuilder(code, request.Identifier, authenticator, secret, sign);
        foreach (var attribute in request.Attributes.TopLevel)
        {
            if (attribute.Type == AttributeType.ProxyState)
            {
                reply.Add(AttributeType.ProxyState, attribute.Value);
            }
        }

        return reply;
    }

    /// <summary>Starts a request. Unless told otherwise, all but an Accounting-Request carry Message-Authenticator.</summary>
    public static PacketBuilder Request(RadiusCode code, byte identifier, SharedSecret secret, bool? messageAuthenticator = null)
    {
        var authenticator = code.HasRandomAuthenticator() ? RandomNumberGenerator.GetBytes(HashLength) : new byte[HashLength];
        var sign = messageAuthenticator ?? code != RadiusCode.AccountingRequest;
        return new PacketBuilder(code, identifier, authenticator, secret, sign);
    }

    public void AddUserPassword(ReadOnlySpan<byte> password)
    {
        if (password.Length > HiddenValue.MaxPasswordLength)
        {
            Fail($"the password is longer than {HiddenValue.MaxPasswordLength} bytes");
            return;
        }

        Add(AttributeType.UserPassword, HiddenValue.HidePassword(password, secret, RequestAuthenticator));
    }

    /// <summary>Adds MS-MPPE-Recv-Key and MS-MPPE-Send-Key (RFC 2548 section 2.4).</summary>
    public void AddMppeKeys(ReadOnlySpan<byte> receiveKey, ReadOnlySpan<byte> sendKey)
    {
        Add(VendorId.Microsoft, MicrosoftType.MppeRecvKey, HideSalted(receiveKey));
        Add(VendorId.Microsoft, MicrosoftType.MppeSendKey, HideSalted(sendKey));
    }

    public void AddTunnelPassword(byte tag, ReadOnlySpan<byte> password) =>
        Add(AttributeType.TunnelPassword, [tag, .. HideSalted(password)]);

    /// <summary>Signs the packet. False if something did not fit; <see cref="AttributeWriter.Error"/> says what.</summary>
    public bool TryBuild([NotNullWhen(true)] out RadiusPacket? packet)
    {
        if (Error is not null)
        {
            packet = null;
            return false;
        }

        var bytes = new byte[RadiusPacket.HeaderLength + Written.Length];
        bytes[0] = (byte)code;
        bytes[1] = identifier;
        BinaryPrimitives.WriteUInt16BigEndian(bytes.AsSpan(2), (ushort)bytes.Length);
        RequestAuthenticator.CopyTo(bytes.AsSpan(RadiusPacket.AuthenticatorOffset));
        Written.CopyTo(bytes.AsSpan(RadiusPacket.HeaderLength));
        if (hasMessageAuthenticator)
        {
            secret.Hmac(bytes, bytes.AsSpan(RadiusPacket.HeaderLength + 2, HashLength));
        }

        if (!code.HasRandomAuthenticator())
        {
            secret.HashAfter(bytes, bytes.AsSpan(RadiusPacket.AuthenticatorOffset, HashLength));
        }

        packet = new RadiusPacket(bytes);
        return true;
    }

    /// <summary>Signs a packet that is known to fit. A reply never is: the peer chooses the size of Proxy-State.</summary>
    public RadiusPacket Build() =>
        TryBuild(out var packet) ? packet : throw new InvalidOperationException($"Cannot build the packet: {Error}.");

    private byte[] HideSalted(ReadOnlySpan<byte> plain)
    {
        // Salts must differ within a packet, which counting guarantees and chance does not.
        lastSalt = (ushort)(lastSalt + 1 ?? RandomNumberGenerator.GetInt32(ushort.MaxValue));
        return HiddenValue.HideSalted(plain, lastSalt.Value, secret, RequestAuthenticator);
    }
}
