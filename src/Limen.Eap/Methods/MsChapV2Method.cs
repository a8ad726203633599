using System.Security.Cryptography;
using System.Text;
using Limen.Eap.MsChap;

namespace Limen.Eap.Methods;

/// <summary>EAP-MSCHAPv2 (draft-kamath-pppext-eap-mschapv2) with the password change of RFC 2759. Only inside a tunnel.</summary>
internal sealed class MsChapV2Method(IEapHost host, string identity) : IEapMethod
{
    private const byte Challenge = 1, Response = 2, Success = 3, Failure = 4, ChangePassword = 7;
    private const int PasswordExpired = 648, AuthenticationFailed = 691, ErrorChangingPassword = 709;

    /// <summary>Operation, identifier and length.</summary>
    private const int HeaderLength = 4;

    /// <summary>The peer's challenge, eight reserved bytes, the NT-Response and a byte of flags.</summary>
    private const byte ValueLength = 49;

    private byte[] _challenge = RandomNumberGenerator.GetBytes(MsChapV2.ChallengeLength);
    private byte _identifier = (byte)RandomNumberGenerator.GetInt32(byte.MaxValue);

    public byte[] Offer => Packet(Challenge, [MsChapV2.ChallengeLength, .. _challenge, .. "Limen"u8]);

    public async Task<EapKeys?> RunAsync(byte identifier, byte[] answer, IEapChannel channel)
    {
        const int NameOffset = HeaderLength + 1 + ValueLength;
        if (answer is not [Response, _, _, _, ValueLength, ..] || answer.Length < NameOffset)
        {
            throw new EapException(EapError.Malformed, "the answer to the MSCHAPv2 challenge is not a response");
        }

        var name = answer[NameOffset..];
        var proof = Proof(answer.AsSpan(HeaderLength + 1), name);
        switch (await host.CheckPasswordAsync(new(EapType.MsChapV2, identity, proof)))
        {
            case ProofResult.Wrong:
                await SendFailureAsync(channel, AuthenticationFailed, "Authentication failed");
                throw new EapException(EapError.Refused);
            case ProofResult.RightButMustChange:
                proof = await ChangePasswordAsync(channel, proof, name);
                break;
        }

        var last = await channel.ContinueAsync(EapType.MsChapV2, Packet(Success, [.. proof.AuthenticatorResponse, .. " M=OK"u8]));
        return last is [Success, ..]
            ? new(proof.SessionKey, [])
            : throw new EapException(EapError.ResultRefused, "the client did not acknowledge the MSCHAPv2 success");
    }

    private async Task<MsChapV2Proof> ChangePasswordAsync(IEapChannel channel, MsChapV2Proof old, byte[] name)
    {
        const int ValueOffset = HeaderLength + PasswordChange.Length;
        var answer = await SendFailureAsync(channel, PasswordExpired, "Password expired");
        if (answer is not [ChangePassword, ..] || answer.Length < ValueOffset + ValueLength)
        {
            throw new EapException(EapError.Refused);
        }

        _identifier = answer[1];
        var proof = Proof(answer.AsSpan(ValueOffset), name);
        if (PasswordChange.Reveal(answer.AsSpan(HeaderLength, PasswordChange.Length), old.NtHash) is { } password
            && proof.MatchesNtHash(MsChapV2.NtHash(password))
            && await host.ChangePasswordAsync(password, new(EapType.MsChapV2, identity, proof)))
        {
            return proof;
        }

        await SendFailureAsync(channel, ErrorChangingPassword, "The new password was not accepted");
        throw new EapException(EapError.Refused);
    }

    private MsChapV2Proof Proof(ReadOnlySpan<byte> value, byte[] name) => new(
        MsChapV2.ChallengeHash(value[..MsChapV2.ChallengeLength], _challenge, name),
        value.Slice(MsChapV2.ChallengeLength + 8, MsChapV2.NtResponseLength).ToArray());

    private Task<byte[]> SendFailureAsync(IEapChannel channel, int error, string text)
    {
        _challenge = RandomNumberGenerator.GetBytes(MsChapV2.ChallengeLength);
        var message = Encoding.ASCII.GetBytes($"E={error} R=0 C={Convert.ToHexString(_challenge)} V=3 M={text}");
        return channel.ContinueAsync(EapType.MsChapV2, Packet(Failure, message));
    }

    private byte[] Packet(byte operation, byte[] body) =>
        [operation, _identifier, 0, (byte)(HeaderLength + body.Length), .. body];
}
