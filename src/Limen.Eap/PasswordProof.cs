using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using System.Text;
using Limen.Eap.MsChap;

namespace Limen.Eap;

/// <summary>A peer's proof that it knows a password.</summary>
public abstract class PasswordProof
{
    public abstract bool Matches(ReadOnlySpan<byte> utf8Password);
}

/// <summary>The password itself: PAP and GTC.</summary>
public sealed class PlainProof(byte[] sent) : PasswordProof
{
    public string Reveal() => Encoding.UTF8.GetString(sent);

    public override bool Matches(ReadOnlySpan<byte> utf8Password) => CryptographicOperations.FixedTimeEquals(sent, utf8Password);
}

/// <summary>An NT-Response. Once it has matched it can prove the server to the peer, and give keys.</summary>
public sealed class MsChapV2Proof(byte[] challengeHash, byte[] ntResponse) : PasswordProof
{
    private byte[]? _provenHash;

    internal byte[] NtHash => _provenHash ?? throw new InvalidOperationException("The proof has matched no password.");

    internal byte[] AuthenticatorResponse =>
        Encoding.ASCII.GetBytes(MsChapV2.AuthenticatorResponse(challengeHash, NtHash, ntResponse));

    internal byte[] SessionKey
    {
        get
        {
            var masterKey = MsChapV2.MasterKey(NtHash, ntResponse);
            return [.. MsChapV2.ReceiveKey(masterKey), .. MsChapV2.SendKey(masterKey)];
        }
    }

    public override bool Matches(ReadOnlySpan<byte> utf8Password) =>
        MatchesNtHash(MsChapV2.NtHash(Encoding.UTF8.GetString(utf8Password)));

    public bool MatchesNtHash(ReadOnlySpan<byte> hash)
    {
        _provenHash = MsChapV2.Verify(challengeHash, hash, ntResponse) ? hash.ToArray() : null;
        return _provenHash is not null;
    }
}

internal sealed class Md5Proof(byte identifier, byte[] challenge, byte[] response) : PasswordProof
{
    [SuppressMessage("Security", "CA5351", Justification = "EAP-MD5 is defined on MD5.")]
    public override bool Matches(ReadOnlySpan<byte> utf8Password) =>
        CryptographicOperations.FixedTimeEquals(MD5.HashData([identifier, .. utf8Password, .. challenge]), response);
}
