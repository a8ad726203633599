using Limen.Eap.Tls;
using Org.BouncyCastle.Tls;

namespace Limen.Fuzz.Eap;

/// <summary>An honest end of TLS, through which the fuzzer reaches the inner methods. It trusts any server.</summary>
internal sealed class TunnelClient(ProtocolVersion version) : DefaultTlsClient(PlatformCrypto.Shared), TlsAuthentication
{
    private readonly TlsClientProtocol _protocol = new();

    public bool IsOpen => _protocol.IsConnected && _protocol.GetAvailableOutputBytes() == 0;

    public byte[] Hello()
    {
        _protocol.Connect(this);
        return Send([]);
    }

    public void Receive(byte[] records) => _protocol.OfferInput(records);

    /// <summary>The records that are due: those of the handshake, then this data.</summary>
    public byte[] Send(byte[] data)
    {
        if (data.Length > 0)
        {
            _protocol.WriteApplicationData(data, 0, data.Length);
        }

        var records = new byte[_protocol.GetAvailableOutputBytes()];
        _protocol.ReadOutput(records, 0, records.Length);
        return records;
    }

    public override TlsAuthentication GetAuthentication() => this;

    public void NotifyServerCertificate(TlsServerCertificate serverCertificate) { }

    public TlsCredentials? GetClientCredentials(CertificateRequest certificateRequest) => null;

    protected override ProtocolVersion[] GetSupportedVersions() => version.Only();
}
