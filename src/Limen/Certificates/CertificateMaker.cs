using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Limen.Core.Devices;

namespace Limen.Certificates;

/// <summary>Makes certificates that strict verifiers accept: OpenSSL's x509_strict, Python 3.13, and Apple's rules.</summary>
internal static class CertificateMaker
{
    public const int KeyBits = 2048;

    /// <summary>Apple refuses a server certificate that lasts more than 825 days.</summary>
    private const int ServerDays = 820;
    private const int AuthorityDays = 3650;
    private const string AuthorityPrefix = "Limen CA ";
    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";

    /// <summary>Clients whose clocks run behind must accept a certificate that was made just now.</summary>
    private static readonly TimeSpan Backdating = TimeSpan.FromDays(1);

    public static bool IsOwn(X509Certificate2 certificate) =>
        certificate.Issuer.StartsWith($"CN={AuthorityPrefix}", StringComparison.Ordinal);

    public static X509Certificate2 Authority(RSA key, DateTimeOffset now)
    {
        // A name of its own lets a client trust the authorities of several installations at once.
        var request = Request($"{AuthorityPrefix}{RandomNumberGenerator.GetHexString(8)}", key);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(true, true, 0, critical: true));
        request.CertificateExtensions.Add(
            new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign | X509KeyUsageFlags.CrlSign, true));
        request.CertificateExtensions.Add(X509AuthorityKeyIdentifierExtension.CreateFromSubjectKeyIdentifier(
            request.CertificateExtensions.OfType<X509SubjectKeyIdentifierExtension>().Single()));
        return request.CreateSelfSigned(now - Backdating, now.AddDays(AuthorityDays));
    }

    public static X509Certificate2 Server(RSA key, IReadOnlyList<string> names, X509Certificate2 authority, DateTimeOffset now)
    {
        var alternatives = new SubjectAlternativeNameBuilder();
        foreach (var name in names)
        {
            if (Addresses.TryParse(name, out var address))
            {
                alternatives.AddIpAddress(address);
            }
            else
            {
                alternatives.AddDnsName(name);
            }
        }

        // RFC 5280 allows a common name 64 characters.
        var request = Request(names.FirstOrDefault(name => name.Length <= 64) ?? "Limen", key);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(false, false, 0, critical: true));
        request.CertificateExtensions.Add(
            new X509KeyUsageExtension(X509KeyUsageFlags.DigitalSignature | X509KeyUsageFlags.KeyEncipherment, critical: true));
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([new Oid(ServerAuthentication)], critical: false));
        request.CertificateExtensions.Add(X509AuthorityKeyIdentifierExtension.CreateFromCertificate(authority, true, false));
        request.CertificateExtensions.Add(alternatives.Build());
        DateTimeOffset[] starts = [now - Backdating, authority.NotBefore];
        DateTimeOffset[] ends = [now.AddDays(ServerDays), authority.NotAfter];
        return request.Create(authority, starts.Max(), ends.Min(), RandomNumberGenerator.GetBytes(16));
    }

    private static CertificateRequest Request(string commonName, RSA key)
    {
        var subject = new X500DistinguishedNameBuilder();
        subject.AddCommonName(commonName);
        var request = new CertificateRequest(subject.Build(), key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));
        return request;
    }
}
