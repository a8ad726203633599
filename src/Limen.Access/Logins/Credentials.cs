using System.Security.Cryptography;
using System.Text;
using System.Text.Unicode;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Eap.MsChap;
using Limen.Radius;

namespace Limen.Access.Logins;

/// <summary>A proof of a password that RADIUS carries without EAP.</summary>
internal abstract class RadiusCredential : Credential, IReplyCompleter
{
    public abstract Protocol Protocol { get; }

    /// <summary>Null if the request carries none.</summary>
    public static RadiusCredential? Read(RadiusPacket packet, SharedSecret secret) =>
        packet.RevealUserPassword(secret) is { } password ? new PapCredential(password)
        : packet.Attributes.Contains(AttributeType.ChapPassword) ? new ChapCredential(packet)
        : MsChapV2Credential.Read(packet);

    public virtual void Complete(PacketBuilder reply, bool accepted) { }
}

internal sealed class PapCredential(byte[] sent) : RadiusCredential
{
    public override Protocol Protocol => Protocol.Pap;

    public override Secret Password => new(Encoding.UTF8.GetString(sent));

    /// <summary>
    /// Under the wrong shared secret a password decrypts to random bytes: next to no padding, and not text.
    /// A password in a legacy code page is not UTF-8 either, but it nearly always has padding.
    /// </summary>
    public bool IsGarbled =>
        sent.Length % 16 is 0 or 15 && (!Utf8.IsValid(sent) || sent.AsSpan().ContainsAnyInRange((byte)0, (byte)0x1F));

    public override bool Matches(Secret password) => CryptographicOperations.FixedTimeEquals(sent, password.Utf8);
}

internal sealed class ChapCredential(RadiusPacket packet) : RadiusCredential
{
    public override Protocol Protocol => Protocol.Chap;

    public override bool Matches(Secret password) => packet.VerifyChapPassword(password.Utf8);
}

/// <summary>MS-CHAP-Challenge and MS-CHAP2-Response (RFC 2548, 2.3).</summary>
internal sealed class MsChapV2Credential(byte identifier, byte[] challengeHash, byte[] ntResponse) : RadiusCredential
{
    private const int ResponseLength = 50;

    private byte[]? _provenHash;

    public override Protocol Protocol => Protocol.MsChapV2;

    public override bool TakesNtHash => true;

    public static MsChapV2Credential? Read(RadiusPacket packet)
    {
        var attributes = packet.Attributes;
        var challenge = attributes.GetBytes(VendorId.Microsoft, MicrosoftType.ChapChallenge);
        var response = attributes.GetBytes(VendorId.Microsoft, MicrosoftType.Chap2Response);

        // Identifier, flags, the peer's challenge, eight reserved bytes, the NT-Response.
        return challenge.Length != MsChapV2.ChallengeLength || response.Length != ResponseLength ? null : new(
            response[0],
            MsChapV2.ChallengeHash(
                response.Slice(2, MsChapV2.ChallengeLength), challenge, attributes.GetBytes(AttributeType.UserName)),
            response[^MsChapV2.NtResponseLength..].ToArray());
    }

    public override bool Matches(Secret password) => MatchesNtHash(MsChapV2.NtHash(password.Reveal()));

    public override bool MatchesNtHash(ReadOnlySpan<byte> hash)
    {
        _provenHash = MsChapV2.Verify(challengeHash, hash, ntResponse) ? hash.ToArray() : null;
        return _provenHash is not null;
    }

    public override void Complete(PacketBuilder reply, bool accepted)
    {
        if (!accepted)
        {
            // Every refusal looks the same to the peer: authentication failed, do not retry.
            Add(MicrosoftType.ChapError, $"E=691 R=0 C={RandomNumberGenerator.GetHexString(32)} V=3 M=Authentication failed");
        }
        else if (_provenHash is not null)
        {
            var masterKey = MsChapV2.MasterKey(_provenHash, ntResponse);
            Add(MicrosoftType.Chap2Success, MsChapV2.AuthenticatorResponse(challengeHash, _provenHash, ntResponse));
            reply.AddMppeKeys(MsChapV2.ReceiveKey(masterKey), MsChapV2.SendKey(masterKey));
        }

        void Add(byte type, string text) => reply.Add(VendorId.Microsoft, type, [identifier, .. Encoding.ASCII.GetBytes(text)]);
    }
}
