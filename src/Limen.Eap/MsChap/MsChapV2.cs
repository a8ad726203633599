using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using System.Text;
using Org.BouncyCastle.Crypto.Digests;
using Org.BouncyCastle.Crypto.Engines;
using Org.BouncyCastle.Crypto.Parameters;

namespace Limen.Eap.MsChap;

/// <summary>The mathematics of MS-CHAPv2 (RFC 2759) and of its MPPE keys (RFC 3079), under the RFCs' names.</summary>
[SuppressMessage("Security", "CA5350", Justification = "MS-CHAPv2 is defined on SHA-1.")]
public static class MsChapV2
{
    public const int ChallengeLength = 16;
    public const int NtHashLength = 16;
    public const int NtResponseLength = 24;

    private const int KeyLength = 16;
    private const int DesBlock = 8;
    private const int DesKeyLength = 7;

    public static byte[] NtHash(string password) => Md4(Encoding.Unicode.GetBytes(password));

    /// <summary>The eight bytes that the peer encrypts. Give the user name as it was sent; any DOMAIN\ is left out.</summary>
    public static byte[] ChallengeHash(
        ReadOnlySpan<byte> peerChallenge, ReadOnlySpan<byte> authenticatorChallenge, ReadOnlySpan<byte> userName)
    {
        var account = userName[(userName.IndexOf((byte)'\\') + 1)..];
        return SHA1.HashData([.. peerChallenge, .. authenticatorChallenge, .. account])[..DesBlock];
    }

    public static byte[] NtResponse(ReadOnlySpan<byte> challengeHash, ReadOnlySpan<byte> ntHash)
    {
        // A missing hash, padded with zeros, would be a key that anyone knows.
        ArgumentOutOfRangeException.ThrowIfNotEqual(ntHash.Length, NtHashLength, nameof(ntHash));
        Span<byte> keys = stackalloc byte[3 * DesKeyLength];
        ntHash.CopyTo(keys);
        var response = new byte[NtResponseLength];
        var des = new DesEngine();
        for (var i = 0; i < 3; i++)
        {
            des.Init(forEncryption: true, DesKey(keys.Slice(i * DesKeyLength, DesKeyLength)));
            des.ProcessBlock(challengeHash, response.AsSpan(i * DesBlock));
        }

        return response;
    }

    /// <summary>Whether the peer's NT-Response proves the password, in constant time.</summary>
    public static bool Verify(ReadOnlySpan<byte> challengeHash, ReadOnlySpan<byte> ntHash, ReadOnlySpan<byte> ntResponse) =>
        CryptographicOperations.FixedTimeEquals(NtResponse(challengeHash, ntHash), ntResponse);

    /// <summary>"S=" and 40 hex digits, which prove to the peer that the server knows the password too.</summary>
    public static string AuthenticatorResponse(
        ReadOnlySpan<byte> challengeHash, ReadOnlySpan<byte> ntHash, ReadOnlySpan<byte> ntResponse)
    {
        var digest = SHA1.HashData([.. Md4(ntHash), .. ntResponse, .. "Magic server to client signing constant"u8]);
        digest = SHA1.HashData([.. digest, .. challengeHash, .. "Pad to make it do more than one iteration"u8]);
        return "S=" + Convert.ToHexString(digest);
    }

    public static byte[] MasterKey(ReadOnlySpan<byte> ntHash, ReadOnlySpan<byte> ntResponse) =>
        SHA1.HashData([.. Md4(ntHash), .. ntResponse, .. "This is the MPPE Master Key"u8])[..KeyLength];

    /// <summary>The server's send key (MS-MPPE-Send-Key), which is the peer's receive key.</summary>
    public static byte[] SendKey(ReadOnlySpan<byte> masterKey) =>
        StartKey(masterKey, "On the client side, this is the receive key; on the server side, it is the send key."u8);

    /// <summary>The server's receive key (MS-MPPE-Recv-Key), which is the peer's send key.</summary>
    public static byte[] ReceiveKey(ReadOnlySpan<byte> masterKey) =>
        StartKey(masterKey, "On the client side, this is the send key; on the server side, it is the receive key."u8);

    private static byte[] StartKey(ReadOnlySpan<byte> masterKey, ReadOnlySpan<byte> magic)
    {
        Span<byte> zeros = stackalloc byte[40];
        Span<byte> pad = stackalloc byte[40];
        pad.Fill(0xF2);
        return SHA1.HashData([.. masterKey, .. zeros, .. magic, .. pad])[..KeyLength];
    }

    private static byte[] Md4(ReadOnlySpan<byte> data)
    {
        var md4 = new MD4Digest();
        var hash = new byte[NtHashLength];
        md4.BlockUpdate(data);
        md4.DoFinal(hash);
        return hash;
    }

    /// <summary>Spreads 56 bits over eight bytes. DES ignores the lowest bit of each.</summary>
    private static KeyParameter DesKey(ReadOnlySpan<byte> packed)
    {
        ulong bits = 0;
        foreach (var part in packed)
        {
            bits = (bits << 8) | part;
        }

        var key = new byte[DesBlock];
        for (var i = 0; i < key.Length; i++)
        {
            key[i] = (byte)(bits >> (49 - (7 * i)) << 1);
        }

        return new KeyParameter(key);
    }
}
