using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using System.Text;

namespace Limen.Radius;

/// <summary>The secret shared with a device, prepared for hashing. Thread-safe, and holds nothing to dispose.</summary>
[SuppressMessage("Security", "CA5351", Justification = "RADIUS is defined on MD5.")]
public sealed class SharedSecret
{
    internal const int HashLength = 16;
    private const int Md5BlockLength = 64;

    // Making a hash object costs more than hashing a packet. One for each thread serves every secret, which is why the two
    // passes of HMAC (RFC 2104) are spelled out: the platform's HMAC would need a native object for each device and thread.
    [ThreadStatic]
    private static IncrementalHash? threadMd5;

    private readonly byte[] secret;
    private readonly byte[] innerPad = new byte[Md5BlockLength];
    private readonly byte[] outerPad = new byte[Md5BlockLength];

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
        var key = secret.Length > Md5BlockLength ? MD5.HashData(secret) : secret;
        for (var i = 0; i < Md5BlockLength; i++)
        {
            var keyByte = i < key.Length ? key[i] : 0;
            innerPad[i] = (byte)(keyByte ^ 0x36);
            outerPad[i] = (byte)(keyByte ^ 0x5C);
        }
    }

    /// <summary>MD5(data + secret), as authenticators use it.</summary>
    internal void HashAfter(ReadOnlySpan<byte> data, Span<byte> hash) => Md5(data, secret, hash);

    /// <summary>MD5(secret + data), as hidden attributes use it.</summary>
    internal void HashBefore(ReadOnlySpan<byte> data, Span<byte> hash) => Md5(secret, data, hash);

    internal void Hmac(ReadOnlySpan<byte> data, Span<byte> hash)
    {
        Span<byte> inner = stackalloc byte[HashLength];
        Md5(innerPad, data, inner);
        Md5(outerPad, inner, hash);
    }

    internal static void Md5(ReadOnlySpan<byte> first, ReadOnlySpan<byte> second, Span<byte> hash)
    {
        var md5 = threadMd5 ??= IncrementalHash.CreateHash(HashAlgorithmName.MD5);
        md5.AppendData(first);
        md5.AppendData(second);
        md5.GetHashAndReset(hash);
    }
}
