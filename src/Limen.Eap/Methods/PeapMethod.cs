using Limen.Eap.Tls;

namespace Limen.Eap.Methods;

/// <summary>PEAP version 0 (MS-PEAP; RFC 9427 for TLS 1.3).</summary>
internal sealed class PeapMethod(IEapHost host, TlsTunnel tunnel) : IEapMethod, IEapChannel
{
    public byte[] Offer => [Fragments.Start];

    public async Task<EapKeys?> RunAsync(byte identifier, byte[] answer, IEapChannel channel)
    {
        await tunnel.OpenAsync(answer, channel);
        if (!tunnel.IsTls13 && tunnel.ResumedLogin is null)
        {
            await tunnel.SendLastAsync([]);
        }

        // If the earlier login no longer holds, as after a change of password, the peer may still log in afresh.
        var binding = tunnel.ResumedLogin is { } login && await host.CheckResumedAsync(login)
            ? Cryptobinding.OfResumption(tunnel.Keys.Msk)
            : Cryptobinding.OfLogin(tunnel.Keys.Msk, (await RunInnerAsync())?.Msk);
        var result = PeapTlvs.Parse(await AskExtensionsAsync([.. PeapTlvs.Result(success: true), .. binding.Request()]));
        if (!result.IsSuccess)
        {
            throw new EapException(EapError.ResultRefused, "the client answered PEAP's result with a failure");
        }

        if (result.Cryptobinding is not { } response)
        {
            return host.RequiresCryptobinding ? throw new EapException(EapError.CryptobindingMissing) : tunnel.Keys;
        }

        if (!binding.Verify(response))
        {
            throw new EapException(EapError.CryptobindingWrong);
        }

        host.Note(EapEvent.CryptobindingVerified, EapType.Peap);
        return tunnel.Keys with { Msk = binding.SessionKey() };
    }

    // Inner packets travel without code, identifier and length.
    async Task<EapPacket> IEapChannel.AskAsync(EapType type, byte[] data) =>
        await tunnel.ExchangeAsync([(byte)type, .. data]) is [var answered, .. var rest]
            ? new(EapCode.Response, 0, (EapType)answered, rest)
            : throw new EapException(EapError.EmptyTlsMessage);

    private async Task<EapKeys?> RunInnerAsync()
    {
        try
        {
            var identity = await ((IEapChannel)this).AskAsync(EapType.Identity, []);
            return await Negotiation.RunInnerAsync(this, host, EapType.Peap, identity);
        }
        catch (EapException failure) when (failure.Error == EapError.Refused)
        {
            // A peer believes only a failure that comes through the tunnel. Whatever it answers changes nothing.
            await AskExtensionsAsync(PeapTlvs.Result(success: false));
            throw;
        }
    }

    // These alone keep their header, and in it the identifier of the outer request.
    private async Task<byte[]> AskExtensionsAsync(byte[] tlvs)
    {
        var request = new EapPacket(EapCode.Request, tunnel.NextIdentifier, EapType.Extensions, tlvs);
        return EapChannel.Parse(await tunnel.ExchangeAsync(request.Encode())).DataOf(EapType.Extensions);
    }
}
