using Limen.Core.Attempts;
using Limen.Eap;

namespace Limen.Access.Eap;

/// <summary>The steps and failure reasons that stand for what happens in EAP. ISE numbers them by method.</summary>
internal static class EapSteps
{
    /// <summary>The protocol of an attempt that did not get as far as an inner method.</summary>
    public static string Name(EapType outer) => outer switch
    {
        EapType.Md5 => "EAP-MD5",
        EapType.Tls => "EAP-TLS",
        EapType.Peap => "PEAP",
        EapType.Ttls => "EAP-TTLS",
        _ => "EAP",
    };

    public static Step? Of(EapEvent happened, EapType method) => (happened, method) switch
    {
        (EapEvent.IdentityRead, EapType.None) => Step.OuterIdentityRead,
        (EapEvent.IdentityRead, _) => Step.InnerIdentityRead,
        (EapEvent.Offered, EapType.Md5) => Step.EapMd5Offered,
        (EapEvent.Offered, EapType.Tls) => Step.EapTlsOffered,
        (EapEvent.Offered, EapType.Peap) => Step.PeapOffered,
        (EapEvent.Offered, EapType.Ttls) => Step.TtlsOffered,
        (EapEvent.Offered, EapType.MsChapV2) => Step.InnerMsChapV2Offered,
        (EapEvent.Offered, EapType.Gtc) => Step.InnerGtcOffered,
        (EapEvent.AskedFor, EapType.Peap) => Step.PeapAskedFor,
        (EapEvent.AskedFor, _) => Step.OtherMethodAskedFor,
        (EapEvent.TakenUp, EapType.Tls) => Step.EapTlsTakenUp,
        (EapEvent.TakenUp, EapType.Peap) => Step.PeapTakenUp,
        (EapEvent.TakenUp, EapType.MsChapV2) => Step.InnerMsChapV2TakenUp,
        (EapEvent.HandshakeBegun, _) => Step.TlsHandshakeBegun,
        (EapEvent.HandshakeCompleted, _) => Step.TlsHandshakeCompleted,
        (EapEvent.SessionResumed, _) => Step.TlsSessionResumed,
        (EapEvent.CryptobindingVerified, _) => Step.CryptobindingVerified,
        (EapEvent.Succeeded, EapType.Md5) => Step.EapMd5Succeeded,
        (EapEvent.Succeeded, EapType.Tls) => Step.EapTlsSucceeded,
        (EapEvent.Succeeded, EapType.Peap) => Step.PeapSucceeded,
        (EapEvent.Succeeded, EapType.Ttls) => Step.TtlsSucceeded,
        (EapEvent.Succeeded, EapType.MsChapV2) => Step.InnerMsChapV2Succeeded,
        _ => null,
    };

    public static Step Of(EapError error, EapType outer) => (error, outer) switch
    {
        (EapError.LimitExceeded, _) => Step.EapLimitExceeded,
        (EapError.NoMethodToOffer, EapType.None) => Step.NoEapMethodAllowed,
        (EapError.NoMethodToOffer, _) => Step.InnerMethodNotAllowed,
        (EapError.MethodNotImplemented, _) => Step.EapMethodNotImplemented,
        (EapError.EmptyTlsMessage, _) => Step.EmptyTlsMessage,
        (EapError.TlsAlertReceived, EapType.Peap) => Step.PeapAlertReceived,
        (EapError.TlsFailed, EapType.Peap) => Step.PeapHandshakeFailed,
        (EapError.TlsFailed or EapError.TlsAlertReceived, EapType.Tls) => Step.EapTlsHandshakeFailed,
        (EapError.TlsFailed or EapError.TlsAlertReceived, _) => Step.TtlsHandshakeFailed,
        (EapError.ServerCertificateRefused, EapType.Peap) => Step.PeapClientDistrustsServer,
        (EapError.ServerCertificateRefused, EapType.Tls) => Step.EapTlsClientDistrustsServer,
        (EapError.ServerCertificateRefused, _) => Step.TtlsClientDistrustsServer,
        (EapError.NoCommonCipher, _) => Step.NoCommonCipher,
        (EapError.OldTlsVersion, _) => Step.OldTlsVersion,
        (EapError.NoClientCertificate, _) => Step.NoClientCertificate,
        (EapError.CryptobindingWrong, _) => Step.CryptobindingWrong,
        (EapError.CryptobindingMissing, _) => Step.CryptobindingMissing,
        (EapError.ResultRefused, _) => Step.ClientRefusedResult,
        _ => Step.EapInvalid,
    };
}
