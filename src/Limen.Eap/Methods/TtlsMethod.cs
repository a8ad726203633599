using System.Security.Cryptography;
using Limen.Eap.MsChap;
using Limen.Eap.Tls;

namespace Limen.Eap.Methods;

/// <summary>EAP-TTLS version 0 (RFC 5281, 9427) with PAP, MSCHAPv2 or EAP inside. In the tunnel the peer speaks first.</summary>
internal sealed class TtlsMethod(IEapHost host, TlsTunnel tunnel) : IEapMethod, IEapChannel
{
    /// <summary>Identifier, flags, the peer's challenge, eight reserved bytes, the NT-Response.</summary>
    private const int MsChap2ResponseLength = 50;

    private byte _identifier;

    public byte[] Offer => [Fragments.Start];

    public async Task<EapKeys?> RunAsync(byte identifier, byte[] answer, IEapChannel channel)
    {
        await tunnel.OpenAsync(answer, channel);
        var opening = tunnel.TakeEarlyData();
        if (opening.Length == 0 && tunnel.ResumedLogin is { } login)
        {
            return await host.CheckResumedAsync(login) ? tunnel.Keys : throw new EapException(EapError.Refused);
        }

        opening = opening.Length > 0 ? opening : await tunnel.ExchangeAsync([]);
        var avps = opening.Length > 0 ? Avps.Parse(opening) : throw new EapException(EapError.EmptyTlsMessage);
        if (avps[Avp.EapMessage] is { } message)
        {
            var identity = EapChannel.Parse(message);
            _identifier = identity.Identifier;
            await Negotiation.RunInnerAsync(this, host, EapType.Ttls, identity);
        }
        else if (avps[Avp.UserPassword] is { } padded)
        {
            await CheckAsync(avps, new PlainProof(padded.AsSpan().TrimEnd((byte)0).ToArray()));
        }
        else if (avps[Avp.MsChap2Response] is { } response)
        {
            await RunMsChapV2Async(avps, response);
        }
        else
        {
            throw new EapException(EapError.MethodNotImplemented, "inside TTLS the client used none of PAP, MSCHAPv2 and EAP");
        }

        return tunnel.Keys;
    }

    async Task<EapPacket> IEapChannel.AskAsync(EapType type, byte[] data)
    {
        var request = new EapPacket(EapCode.Request, ++_identifier, type, data);
        var avps = Avps.Parse(await tunnel.ExchangeAsync(Avps.Encode(Avp.EapMessage, request.Encode())));
        return EapChannel.Answering(_identifier, avps.Required(Avp.EapMessage));
    }

    private async Task RunMsChapV2Async(Avps avps, byte[] response)
    {
        // Challenge and identifier come from the tunnel's secret, so that a response seen elsewhere is of no use (11.2.4).
        var challenge = avps.Required(Avp.MsChapChallenge);
        if (response.Length != MsChap2ResponseLength
            || !CryptographicOperations.FixedTimeEquals([.. challenge, response[0]], tunnel.TtlsChallenge))
        {
            throw new EapException(EapError.OutOfTurn, "the MSCHAPv2 response does not answer this tunnel's challenge");
        }

        var proof = new MsChapV2Proof(
            MsChapV2.ChallengeHash(response.AsSpan(2, MsChapV2.ChallengeLength), challenge, avps.Required(Avp.UserName)),
            response[^MsChapV2.NtResponseLength..]);
        await CheckAsync(avps, proof);
        await tunnel.SendLastAsync(Avps.Encode(Avp.MsChap2Success, [response[0], .. proof.AuthenticatorResponse]));
    }

    private async Task CheckAsync(Avps avps, PasswordProof proof)
    {
        var name = EapChannel.Name(avps.Required(Avp.UserName));
        host.Note(EapEvent.IdentityRead, EapType.Ttls);
        if (await host.CheckPasswordAsync(new(EapType.None, name, proof)) != ProofResult.Right)
        {
            throw new EapException(EapError.Refused);
        }
    }
}
