namespace Limen.Eap;

/// <summary>The ways in which a conversation fails.</summary>
public enum EapError
{
    /// <summary>The host did not accept the password or certificate, and knows why.</summary>
    Refused,
    Malformed,
    OutOfTurn,

    /// <summary>Too many rounds, or a message too long.</summary>
    LimitExceeded,
    NoMethodToOffer,

    /// <summary>The peer declined what was offered, and asked for nothing that is implemented.</summary>
    MethodNotImplemented,

    /// <summary>The peer asked for a method that the host does not offer.</summary>
    MethodNotAllowed,
    EmptyTlsMessage,
    TlsFailed,
    TlsAlertReceived,
    ServerCertificateRefused,
    NoCommonCipher,
    OldTlsVersion,
    NoClientCertificate,
    CryptobindingWrong,
    CryptobindingMissing,

    /// <summary>The peer answered the news of success with a failure.</summary>
    ResultRefused,
}

/// <summary>Ends a conversation from however deep inside its methods. It never leaves <see cref="EapServer"/>.</summary>
internal sealed class EapException(EapError error, string? detail = null) : Exception(detail)
{
    public EapError Error => error;

    public string? Detail { get; } = detail;
}
