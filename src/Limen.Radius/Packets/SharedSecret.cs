using System.Text;
using Org.BouncyCastle.Crypto.Digests;

namespace Limen.Radius;

/// <summary>The secret shared with a device, prepared for hashing. Thread-safe, and holds nothing to dispose.</summary>
public sealed class SharedSecret
{
    internal const int HashLength = 16;
    private const int Md5BlockLength = 64;

    // A call into the platform's library costs more than hashing a packet, and its HMAC would need a native object for each
    // device and thread. So the two passes of HMAC (RFC 2104) are spelled out, from states that have hashed the pads.
    [ThreadStatic]
    private static MD5Digest? threadMd5;

    private readonly byte[] secret;
    private readonly MD5Digest afterInnerPad = new();
    private readonly MD5Digest afterOuterPad = new();

    public SharedSecret(string secret)
        : this(Encoding.UTF8.GetBytes(secret))
    {
    }

    public SharedSecret(ReadOnlySpan<byte> secret)
    {
        if (secret.IsEmpty)
        {
            throw new ArgumentException("A shared secret cannot be empty.", nameof(secret));
        }

        this.secret = secret.ToArray();
        var key = new byte[Md5BlockLength];
        if (!secret.TryCopyTo(key))
        {
            Md5(secret, [], key);
        }

        foreach (var keyByte in key)
        {
            afterInnerPad.Update((byte)(keyByte ^ 0x36));
            afterOuterPad.Update((byte)(keyByte ^ 0x5C));
        }
    }

    /// <summary>MD5(data + secret), as authenticators use it.</summary>
    internal void HashAfter(ReadOnlySpan<byte> data, Span<byte> hash) => Md5(data, secret, hash);

    /// <summary>MD5(secret + data), as hidden attributes use it.</summary>
    internal void HashBefore(ReadOnlySpan<byte> data, Span<byte> hash) => Md5(secret, data, hash);

    internal void Hmac(ReadOnlySpan<byte> data, Span<byte> hash)
    {
        Span<byte> inner = stackalloc byte[HashLength];
        Finish(afterInnerPad, data, inner);
        Finish(afterOuterPad, inner, hash);
    }

    internal static void Md5(ReadOnlySpan<byte> first, ReadOnlySpan<byte> second, Span<byte> hash)
    {
        var md5 = threadMd5 ??= new();
        md5.BlockUpdate(first);
        md5.BlockUpdate(second);
        md5.DoFinal(hash);
    }

    private static void Finish(MD5Digest begun, ReadOnlySpan<byte> data, Span<byte> hash)
    {
        var md5 = threadMd5 ??= new();
        md5.Reset(begun);
        md5.BlockUpdate(data);
        md5.DoFinal(hash);
    }
}
