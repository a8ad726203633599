namespace Limen.Eap.Tls;

/// <summary>What a handshake agreed on, as <c>TLSv1.3</c> and the cipher suite's IANA name.</summary>
public sealed record TlsParameters(string Version, string Cipher);

/// <summary>What a finished handshake yields. <paramref name="ResumedLogin"/> is null after a full one.</summary>
internal sealed record EstablishedSession(bool IsTls13, EapKeys Keys, byte[] TtlsChallenge, object? ResumedLogin);

/// <summary>The server's end of one TLS connection, without I/O: all that the methods need of a TLS library.</summary>
internal interface ITlsEngine
{
    TlsParameters? Parameters { get; }

    /// <summary>Null until the handshake is complete.</summary>
    EstablishedSession? Session { get; }

    /// <summary>Takes records from the peer. If they end the connection it says why, and the output may hold an alert.</summary>
    EapException? Offer(byte[] records);

    byte[] TakeOutput();

    byte[] Read();

    void Write(byte[] data);

    void AllowResumption(object login);
}
