using System.Security.Cryptography;
using Org.BouncyCastle.Asn1.X509;
using Org.BouncyCastle.Tls;
using Org.BouncyCastle.Tls.Crypto;

namespace Limen.Eap.Tls;

/// <summary>Our choices in one handshake: TLS 1.2 or 1.3, forward secrecy, and AEAD ciphers only.</summary>
internal sealed class ServerHandshake(EapType type, IEapHost host) : AbstractTlsServer(PlatformCrypto.Shared)
{
    /// <summary>The names are only a hint to the client, and each kilobyte of them costs a round.</summary>
    private const int MaxTrustedNameBytes = 4096;

    private const int SessionIdLength = 32;

    private static readonly int[] Groups = [NamedGroup.x25519, NamedGroup.secp256r1, NamedGroup.secp384r1, NamedGroup.secp521r1];

    private readonly TlsServerIdentity _server = host.Certificate;
    private ResumableSession? _offered;

    public TlsParameters? Parameters { get; private set; }

    public EstablishedSession? Session { get; private set; }

    /// <summary>Why we broke the handshake off, where that is more than the alert tells.</summary>
    public EapException? Failure { get; private set; }

    private SecurityParameters Security => m_context.SecurityParameters;

    private bool IsTls13 => TlsUtilities.IsTlsV13(m_context);

    public override int[] GetSupportedGroups() => Groups;

    // Nothing is ever renegotiated, so a client that lacks RFC 5746 is in no danger.
    public override void NotifySecureRenegotiation(bool secureRenegotiation) { }

    public override int GetSelectedCipherSuite()
    {
        try
        {
            return base.GetSelectedCipherSuite();
        }
        catch (TlsFatalAlert)
        {
            throw Refuse(EapError.NoCommonCipher, AlertDescription.handshake_failure);
        }
    }

    public override TlsCredentials GetCredentials()
    {
        NoteParameters();
        var algorithm = _server.Signer.Choose(Security.ClientSigAlgs, IsTls13) ?? throw Refuse(
            EapError.NoCommonCipher, AlertDescription.handshake_failure, "the client takes no signature that our key can make");
        var chain = IsTls13 ? _server.Tls13Chain : _server.Tls12Chain;
        return new DefaultTlsCredentialedSigner(new TlsCryptoParameters(m_context), _server.Signer, chain, algorithm);
    }

    public override CertificateRequest? GetCertificateRequest()
    {
        if (type != EapType.Tls)
        {
            return null;
        }

        var trusted = host.TrustedNames;
        var names = trusted.Sum(name => name.Length) is > 0 and <= MaxTrustedNameBytes
            ? trusted.Select(name => X509Name.GetInstance(name)).ToList()
            : null;
        var algorithms = SignatureKind.Algorithms(tls13: false);
        return IsTls13
            ? new([], SignatureKind.Algorithms(tls13: true), algorithms, names)
            : new([ClientCertificateType.rsa_sign, ClientCertificateType.ecdsa_sign], algorithms, names);
    }

    public override void NotifyClientCertificate(Certificate clientCertificate)
    {
        if (clientCertificate.IsEmpty)
        {
            var alert = IsTls13 ? AlertDescription.certificate_required : AlertDescription.handshake_failure;
            throw Refuse(EapError.NoClientCertificate, alert);
        }

        if (!host.CheckChain([.. clientCertificate.GetCertificateList().Select(certificate => certificate.GetEncoded())]))
        {
            throw Refuse(EapError.Refused, AlertDescription.bad_certificate);
        }
    }

    // Without the extended master secret two connections can be made to share a session (RFC 7627). Such a client still logs
    // in, as many printers and phones must, but always by a full handshake.
    public override byte[]? GetNewSessionID() =>
        Security.IsExtendedMasterSecret ? RandomNumberGenerator.GetBytes(SessionIdLength) : null;

    public override TlsSession? GetSessionToResume(byte[] sessionID)
    {
        var isSafe = TlsExtensionsUtilities.HasExtendedMasterSecretExtension(m_clientExtensions);
        _offered = isSafe ? _server.Sessions.Take(type, sessionID) : null;
        return _offered?.Session;
    }

    // The library wipes its secrets when this returns.
    public override void NotifyHandshakeComplete()
    {
        base.NotifyHandshakeComplete();
        NoteParameters();
        byte[] method = [(byte)type];
        byte[] randoms = [.. Security.ClientRandom, .. Security.ServerRandom];
        var (material, name) = IsTls13
            ? (Export("EXPORTER_EAP_TLS_Key_Material", method, 128), Export("EXPORTER_EAP_TLS_Method-Id", method, 64))
            : (Export(type == EapType.Ttls ? "ttls keying material" : "client EAP encryption", null, 64), randoms);
        _offered = Security.IsResumedSession ? _offered : null;
        Session = new(
            IsTls13,
            new(material[..64], [.. method, .. name]),
            type == EapType.Ttls ? Export("ttls challenge", null, 17) : [],
            _offered?.Login);

        // The library's exporter refuses TLS 1.2 without the extended master secret; RFC 5216 defines the keys by the PRF.
        byte[] Export(string label, byte[]? context, int length) => IsTls13
            ? m_context.ExportKeyingMaterial(label, context, length)
            : Security.MasterSecret.DeriveUsingPrf(Security.PrfAlgorithm, label, randoms, length).Extract();
    }

    public void AllowResumption(object login)
    {
        if (_offered is not null)
        {
            _server.Sessions.Put(_offered with { Login = login });
        }
        else if (m_context.ResumableSession is { } session)
        {
            _server.Sessions.Add(type, session, login);
        }
    }

    protected override ProtocolVersion[] GetSupportedVersions() => ProtocolVersion.TLSv13.DownTo(ProtocolVersion.TLSv12);

    protected override int[] GetSupportedCipherSuites() => CipherSuites.For(_server.Signer.IsRsa);

    protected override bool AllowCertificateStatus() => false;

    protected override int GetMaximumNegotiableCurveBits() =>
        SelectECDH(0) is >= 0 and var group ? NamedGroup.GetCurveBits(group) : 0;

    // Our order counts, not the client's: P-384 takes more CPU than all the rest of a login. One that needs it offers no other.
    protected override int SelectECDH(int minimumCurveBits) =>
        Security.ClientSupportedGroups is { } offered ? Groups.FirstOrDefault(offered.Contains, -1) : NamedGroup.secp256r1;

    private void NoteParameters() => Parameters = new(IsTls13 ? "TLSv1.3" : "TLSv1.2", CipherSuites.Name(Security.CipherSuite));

    private TlsFatalAlert Refuse(EapError error, short alert, string? detail = null)
    {
        Failure = new(error, detail);
        return new(alert);
    }
}
