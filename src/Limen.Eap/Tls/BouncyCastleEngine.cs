using Org.BouncyCastle.Tls;

namespace Limen.Eap.Tls;

/// <summary>BouncyCastle's TLS, which unlike the platform's can export keys.</summary>
internal sealed class BouncyCastleEngine : ITlsEngine
{
    private readonly TlsServerProtocol _protocol = new();
    private readonly ServerHandshake _handshake;

    public BouncyCastleEngine(EapType type, IEapHost host) => _protocol.Accept(_handshake = new(type, host));

    public TlsParameters? Parameters => _handshake.Parameters;

    public EstablishedSession? Session => _handshake.Session;

    public EapException? Offer(byte[] records)
    {
        try
        {
            _protocol.OfferInput(records);
            return _protocol.IsClosed ? new(EapError.TlsAlertReceived, "the client closed the TLS connection") : null;
        }
        catch (TlsFatalAlertReceived alert)
        {
            var blamesCertificate = alert.AlertDescription is (>= AlertDescription.bad_certificate
                and <= AlertDescription.certificate_unknown) or AlertDescription.unknown_ca or AlertDescription.access_denied;
            return new(
                blamesCertificate ? EapError.ServerCertificateRefused : EapError.TlsAlertReceived,
                $"the client sent the TLS alert {AlertDescription.GetName(alert.AlertDescription)}");
        }
        catch (IOException exception)
        {
            return _handshake.Failure ?? (exception is TlsFatalAlert { AlertDescription: AlertDescription.protocol_version }
                ? new(EapError.OldTlsVersion)
                : new(EapError.TlsFailed, exception.Message));
        }
    }

    public byte[] TakeOutput()
    {
        var output = new byte[_protocol.GetAvailableOutputBytes()];
        _protocol.ReadOutput(output, 0, output.Length);
        return output;
    }

    public byte[] Read()
    {
        var data = new byte[_protocol.GetAvailableInputBytes()];
        _protocol.ReadInput(data, 0, data.Length);
        return data;
    }

    public void Write(byte[] data)
    {
        if (data.Length > 0)
        {
            _protocol.WriteApplicationData(data, 0, data.Length);
        }
    }

    public void AllowResumption(object login) => _handshake.AllowResumption(login);
}
