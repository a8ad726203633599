using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using Org.BouncyCastle.Crypto.Engines;
using Org.BouncyCastle.Crypto.Parameters;

namespace Limen.Eap.MsChap;

/// <summary>The Encrypted-Password and Encrypted-Hash of a Change-Password packet (RFC 2759, 7 and 8.9 to 8.13).</summary>
internal static class PasswordChange
{
    public const int Length = BlockLength + MsChapV2.NtHashLength;

    private const int MaxPasswordBytes = 512;
    private const int BlockLength = MaxPasswordBytes + sizeof(uint);

    /// <summary>The new password; null unless the fields were made with the old one.</summary>
    public static string? Reveal(ReadOnlySpan<byte> fields, byte[] oldHash)
    {
        var rc4 = new RC4Engine();
        rc4.Init(forEncryption: false, new KeyParameter(oldHash));
        Span<byte> block = stackalloc byte[BlockLength];
        rc4.ProcessBytes(fields[..BlockLength], block);
        var length = BinaryPrimitives.ReadUInt32LittleEndian(block[MaxPasswordBytes..]);
        if (length > MaxPasswordBytes)
        {
            return null;
        }

        var password = Encoding.Unicode.GetString(block[(MaxPasswordBytes - (int)length)..MaxPasswordBytes]);

        // Each half of the old hash is encrypted under seven bytes of the new one, as the blocks of an NT-Response are.
        var newHash = MsChapV2.NtHash(password);
        byte[] expected =
        [
            .. MsChapV2.NtResponse(oldHash.AsSpan(..8), newHash).AsSpan(..8),
            .. MsChapV2.NtResponse(oldHash.AsSpan(8..), newHash).AsSpan(8..16),
        ];
        return CryptographicOperations.FixedTimeEquals(expected, fields[BlockLength..]) ? password : null;
    }
}
