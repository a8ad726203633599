using System.Security.Cryptography.X509Certificates;

namespace Limen.Core.Certificates;

/// <summary>What a certificate says it is for. One that says nothing is for everything (RFC 5280, 4.2.1.12).</summary>
internal static class Usage
{
    public const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";
    public const string ClientAuthentication = "1.3.6.1.5.5.7.3.2";

    private const string Any = "2.5.29.37.0";

    /// <summary>Whether its key may sign a TLS handshake in this role.</summary>
    public static bool Permits(X509Certificate2 certificate, string purpose) => HasPurpose(certificate, purpose)
        && certificate.Extensions.OfType<X509KeyUsageExtension>()
            .All(usage => usage.KeyUsages.HasFlag(X509KeyUsageFlags.DigitalSignature));

    public static bool HasPurpose(X509Certificate2 certificate, string purpose) => certificate.Extensions
        .OfType<X509EnhancedKeyUsageExtension>()
        .All(usage => (usage.EnhancedKeyUsages[purpose] ?? usage.EnhancedKeyUsages[Any]) is not null);

    public static bool IsAuthority(X509Certificate2 certificate) =>
        certificate.Extensions.OfType<X509BasicConstraintsExtension>().Any(constraints => constraints.CertificateAuthority);
}
