using System.Security.Cryptography.X509Certificates;
using Org.BouncyCastle.Tls;
using Org.BouncyCastle.Tls.Crypto;

namespace Limen.Eap.Tls;

/// <summary>A server certificate made ready for handshakes, with the sessions that were set up under it.</summary>
public sealed class TlsServerIdentity
{
    /// <param name="leaf">With its RSA or EC key.</param>
    /// <param name="issuers">What to send after it.</param>
    /// <param name="time">For the lifetime of sessions.</param>
    public TlsServerIdentity(X509Certificate2 leaf, IEnumerable<X509Certificate2> issuers, TimeProvider time)
    {
        TlsCertificate[] chain = [.. issuers.Prepend(leaf).Select(each => PlatformCrypto.Shared.CreateCertificate(each.RawData))];
        Tls12Chain = new(chain);
        Tls13Chain = new([], [.. chain.Select(certificate => new CertificateEntry(certificate, null))]);
        Signer = new(leaf);
        Sessions = new(time);
    }

    internal Certificate Tls12Chain { get; }

    internal Certificate Tls13Chain { get; }

    internal PlatformSigner Signer { get; }

    internal SessionCache Sessions { get; }
}
