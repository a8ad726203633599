using Limen.Eap.Tls;

namespace Limen.Eap.Methods;

/// <summary>EAP-TLS (RFC 5216, 9190).</summary>
internal sealed class TlsMethod(IEapHost host, TlsTunnel tunnel) : IEapMethod
{
    public byte[] Offer => [Fragments.Start];

    public async Task<EapKeys?> RunAsync(byte identifier, byte[] answer, IEapChannel channel)
    {
        await tunnel.OpenAsync(answer, channel);
        if (tunnel.IsTls13 || tunnel.ResumedLogin is null)
        {
            // On TLS 1.3 one zero byte promises that no more handshake messages follow (RFC 9190, 2.5).
            await tunnel.SendLastAsync(tunnel.IsTls13 ? [0] : []);
        }

        var holds = tunnel.ResumedLogin is { } login
            ? await host.CheckResumedAsync(login)
            : await host.CheckCertificateHolderAsync();
        return holds ? tunnel.Keys : throw new EapException(EapError.Refused);
    }
}
