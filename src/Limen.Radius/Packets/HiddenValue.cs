namespace Limen.Radius;

/// <summary>The MD5 stream that hides User-Password (RFC 2865 section 5.2) and, salted, keys (RFC 2548 and 2868).</summary>
public static class HiddenValue
{
    /// <summary>RFC 2865 section 5.2.</summary>
    public const int MaxPasswordLength = 128;

    private const int Block = SharedSecret.HashLength;
    private const int SaltLength = 2;

    /// <summary>
    /// Reveals an MS-MPPE key, or a Tunnel-Password without its tag byte. Null if the value is not well formed.
    /// </summary>
    public static byte[]? RevealSalted(ReadOnlySpan<byte> value, SharedSecret secret, ReadOnlySpan<byte> requestAuthenticator)
    {
        if (value.Length < SaltLength + Block || (value.Length - SaltLength) % Block != 0)
        {
            return null;
        }

        var plain = value[SaltLength..].ToArray();
        Apply(plain, secret, [.. requestAuthenticator, .. value[..SaltLength]], hiding: false);
        return plain[0] < plain.Length ? plain[1..(1 + plain[0])] : null;
    }

    internal static byte[] HideSalted(
        ReadOnlySpan<byte> plain, ushort salt, SharedSecret secret, ReadOnlySpan<byte> requestAuthenticator)
    {
        var value = new byte[SaltLength + Padded(1 + plain.Length)];
        value[0] = (byte)((salt >> 8) | 0x80);
        value[1] = (byte)salt;
        value[SaltLength] = (byte)plain.Length;
        plain.CopyTo(value.AsSpan(SaltLength + 1));
        Apply(value.AsSpan(SaltLength), secret, [.. requestAuthenticator, value[0], value[1]], hiding: true);
        return value;
    }

    internal static byte[] HidePassword(ReadOnlySpan<byte> password, SharedSecret secret, ReadOnlySpan<byte> requestAuthenticator)
    {
        var value = new byte[Padded(Math.Max(1, password.Length))];
        password.CopyTo(value);
        Apply(value, secret, requestAuthenticator, hiding: true);
        return value;
    }

    internal static byte[]? RevealPassword(ReadOnlySpan<byte> value, SharedSecret secret, ReadOnlySpan<byte> requestAuthenticator)
    {
        if (value.Length > MaxPasswordLength || value.Length % Block != 0)
        {
            return null;
        }

        Span<byte> plain = stackalloc byte[value.Length];
        value.CopyTo(plain);
        Apply(plain, secret, requestAuthenticator, hiding: false);
        return plain.TrimEnd((byte)0).ToArray();
    }

    private static int Padded(int length) => (length + Block - 1) / Block * Block;

    private static void Apply(Span<byte> data, SharedSecret secret, ReadOnlySpan<byte> seed, bool hiding)
    {
        Span<byte> mask = stackalloc byte[Block];
        Span<byte> previous = stackalloc byte[Block];
        for (var start = 0; start < data.Length; start += Block)
        {
            secret.HashBefore(start == 0 ? seed : previous, mask);
            for (var i = 0; i < Block; i++)
            {
                var before = data[start + i];
                data[start + i] ^= mask[i];
                previous[i] = hiding ? data[start + i] : before;
            }
        }
    }
}
