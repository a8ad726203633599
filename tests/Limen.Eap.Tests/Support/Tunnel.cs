using System.Security.Cryptography.X509Certificates;
using System.Text;
using Limen.Eap.Methods;
using Limen.Eap.Tls;
using Limen.Radius;
using Org.BouncyCastle.Tls;
using Org.BouncyCastle.Tls.Crypto;

namespace Limen.Eap.Tests.Support;

/// <summary>A <see cref="Peer"/>'s end of TLS. It trusts any server.</summary>
internal sealed class Tunnel(Peer peer, EapType method) : DefaultTlsClient(PlatformCrypto.Shared), TlsAuthentication
{
    private readonly TlsClientProtocol _protocol = new();

    public ProtocolVersion Version { get; init; } = ProtocolVersion.TLSv12;

    public bool UsesExtendedMasterSecret { get; init; } = true;

    /// <summary>The earlier tunnel whose session it asks to resume.</summary>
    public Tunnel? Resumes { get; init; }

    /// <summary>The certificate that it shows, and the one whose key it signs with.</summary>
    public (X509Certificate2 Shown, X509Certificate2 Signer)? Identity { get; init; }

    public bool IsResumed => m_context.SecurityParameters.IsResumedSession;

    /// <summary>Runs until the handshake is complete and both sides have sent all of it, or the server gives up.</summary>
    public async Task<Tunnel> OpenAsync()
    {
        await peer.BeginAsync(method);
        _protocol.Connect(this);
        while (_protocol.GetAvailableOutputBytes() > 0 && peer.Code == RadiusCode.AccessChallenge)
        {
            await FlushAsync();
        }

        return this;
    }

    /// <summary>Sends data, or an acknowledgement, and returns the data that comes back.</summary>
    public async Task<byte[]> ExchangeAsync(params byte[] data)
    {
        if (data.Length > 0)
        {
            _protocol.WriteApplicationData(data, 0, data.Length);
        }

        await FlushAsync();
        var answer = new byte[_protocol.GetAvailableInputBytes()];
        _protocol.ReadInput(answer, 0, answer.Length);
        return answer;
    }

    public Task SendPapAsync(string password = Site.Password) => ExchangeAsync(
        [.. Avps.Encode(Avp.UserName, "user1"u8), .. Avps.Encode(Avp.UserPassword, Encoding.UTF8.GetBytes(password))]);

    /// <summary>Runs PEAP-GTC as far as the server's result, and returns that packet.</summary>
    public async Task<byte[]> SendGtcAsync(string password = Site.Password)
    {
        await ExchangeAsync();
        await ExchangeAsync([(byte)EapType.Identity, .. "user1"u8]);
        await ExchangeAsync((byte)EapType.Nak, (byte)EapType.Gtc);
        return await ExchangeAsync([(byte)EapType.Gtc, .. Encoding.UTF8.GetBytes(password)]);
    }

    public Task SendTlvsAsync(byte[] tlvs) =>
        ExchangeAsync(new EapPacket(EapCode.Response, peer.Received[1], EapType.Extensions, tlvs).Encode());

    public override TlsAuthentication GetAuthentication() => this;

    // A copy, since the library wipes a session that the server has turned down, and the tests try it again.
    public override TlsSession? GetSessionToResume()
    {
        if (Resumes?.m_context.ResumableSession is not { } session)
        {
            return null;
        }

        var original = session.ExportSessionParameters();
        var copy = new SessionParameters.Builder()
            .SetCipherSuite(original.CipherSuite)
            .SetExtendedMasterSecret(original.IsExtendedMasterSecret)
            .SetMasterSecret(Crypto.AdoptSecret(original.MasterSecret))
            .SetNegotiatedVersion(original.NegotiatedVersion)
            .SetServerExtensions(original.ReadServerExtensions());
        return TlsUtilities.ImportSession(session.SessionID, copy.Build());
    }

    public override bool ShouldUseExtendedMasterSecret() => UsesExtendedMasterSecret;

    public void NotifyServerCertificate(TlsServerCertificate serverCertificate) { }

    public TlsCredentials? GetClientCredentials(Org.BouncyCastle.Tls.CertificateRequest certificateRequest)
    {
        if (Identity is not var (shown, signer))
        {
            return null;
        }

        var chains = new TlsServerIdentity(shown, [], TimeProvider.System);
        return new DefaultTlsCredentialedSigner(
            new TlsCryptoParameters(m_context),
            new PlatformSigner(signer),
            Version == ProtocolVersion.TLSv13 ? chains.Tls13Chain : chains.Tls12Chain,
            SignatureScheme.GetSignatureAndHashAlgorithm(SignatureScheme.ecdsa_secp256r1_sha256));
    }

    protected override ProtocolVersion[] GetSupportedVersions() => Version.Only();

    private async Task FlushAsync()
    {
        var output = new byte[_protocol.GetAvailableOutputBytes()];
        _protocol.ReadOutput(output, 0, output.Length);
        await peer.RespondAsync(method, [0, .. output]);
        try
        {
            while (peer.Received is [1, _, _, _, _, var flags, .. var rest])
            {
                _protocol.OfferInput((flags & 0x80) == 0 ? rest : rest[4..]);
                if ((flags & 0x40) == 0)
                {
                    return;
                }

                await peer.RespondAsync(method, 0);
            }
        }
        catch (TlsFatalAlertReceived)
        {
            await peer.RespondAsync(method, 0);
        }
    }
}
