using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;

namespace Limen.Eap.Methods;

/// <summary>Proves that the tunnel and the login inside it end at the same peer (MS-PEAP, 3.1.5.5 and 3.1.5.7).</summary>
[SuppressMessage("Security", "CA5350", Justification = "PEAP's cryptobinding is defined on HMAC-SHA1.")]
internal sealed class Cryptobinding
{
    private const int IpmkLength = 40, MacLength = 20, NonceLength = 32, IskLength = 32, MskLength = 64;
    private const int MacOffset = 8 + NonceLength;
    private const byte ValueLength = 56, RequestSubtype = 0, ResponseSubtype = 1;

    private readonly byte[] _ipmk;
    private readonly byte[] _cmk;

    private Cryptobinding(byte[] keys) => (_ipmk, _cmk) = (keys[..IpmkLength], keys[IpmkLength..(IpmkLength + MacLength)]);

    public static Cryptobinding OfResumption(byte[] tunnelKey) => new(tunnelKey);

    public static Cryptobinding OfLogin(byte[] tunnelKey, byte[]? innerKey) => new(PrfPlus(
        tunnelKey[..IpmkLength],
        [.. "Inner Methods Compound Keys"u8, .. innerKey ?? new byte[IskLength]],
        IpmkLength + MacLength));

    public byte[] Request()
    {
        var nonce = RandomNumberGenerator.GetBytes(NonceLength);
        byte[] head = [0, PeapTlvs.CryptobindingType, 0, ValueLength, 0, 0, 0, RequestSubtype, .. nonce];
        return [.. head, .. Mac(head)];
    }

    /// <summary>The subtype keeps our own request from being sent back. The nonce may be the peer's own.</summary>
    public bool Verify(byte[] tlv) => tlv is [_, _, 0, ValueLength, _, 0, 0, ResponseSubtype, ..]
        && CryptographicOperations.FixedTimeEquals(Mac(tlv.AsSpan(..MacOffset)), tlv.AsSpan(MacOffset));

    public byte[] SessionKey() => PrfPlus(_ipmk, [.. "Session Key Generating Function"u8, 0], MskLength);

    private static byte[] PrfPlus(byte[] key, byte[] seed, int length)
    {
        byte[] output = [], block = [];
        for (byte counter = 1; output.Length < length; counter++)
        {
            block = HMACSHA1.HashData(key, (byte[])[.. block, .. seed, counter, 0, 0]);
            output = [.. output, .. block];
        }

        return output[..length];
    }

    private byte[] Mac(ReadOnlySpan<byte> head) =>
        HMACSHA1.HashData(_cmk, (byte[])[.. head, .. new byte[MacLength], (byte)EapType.Peap]);
}
