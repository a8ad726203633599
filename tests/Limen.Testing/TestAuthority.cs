using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Limen.Testing;

/// <summary>A CA for tests. Keys are P-256, which are quick to make, unless another is given.</summary>
public sealed class TestAuthority
{
    public const string ClientAuthentication = "1.3.6.1.5.5.7.3.2";
    public const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";

    private static readonly DateTimeOffset Now = DateTimeOffset.UtcNow;

    public TestAuthority(string name, TestAuthority? parent = null)
    {
        var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        request.CertificateExtensions.Add(
            new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign | X509KeyUsageFlags.CrlSign, true));
        Certificate = parent?.Sign(request, -100, 1000).CopyWithPrivateKey(key)
            ?? request.CreateSelfSigned(Now.AddDays(-100), Now.AddDays(1000));
    }

    public X509Certificate2 Certificate { get; }

    public string Pem => $"{Certificate.ExportCertificatePem()}\n";

    /// <summary>The private key in PEM.</summary>
    public static string KeyOf(X509Certificate2 certificate) =>
        $"{(certificate.GetRSAPrivateKey() ?? (AsymmetricAlgorithm)certificate.GetECDsaPrivateKey()!).ExportPkcs8PrivateKeyPem()}\n";

    /// <summary>
    /// A certificate with its key, for CN=name and the same DNS name, valid between two days counted from today.
    /// </summary>
    public X509Certificate2 Issue(
        string name, int fromDay = -1, int untilDay = 100, string purpose = ClientAuthentication, RSA? rsa = null)
    {
        var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = rsa is null
            ? new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256)
            : new CertificateRequest($"CN={name}", rsa, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName(name);
        names.AddUserPrincipalName($"{name}@example.com");
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([new Oid(purpose)], false));
        var certificate = Sign(request, fromDay, untilDay);
        return rsa is null ? certificate.CopyWithPrivateKey(key) : certificate.CopyWithPrivateKey(rsa);
    }

    /// <summary>A CRL in PEM, issued a week before it runs out.</summary>
    public string Revoke(int untilDay, params X509Certificate2[] revoked)
    {
        var list = new CertificateRevocationListBuilder();
        Array.ForEach(revoked, certificate => list.AddEntry(certificate));
        var der = list.Build(
            Certificate, 1, Now.AddDays(untilDay), HashAlgorithmName.SHA256, thisUpdate: Now.AddDays(untilDay - 7));
        return $"{PemEncoding.WriteString("X509 CRL", der)}\n";
    }

    private X509Certificate2 Sign(CertificateRequest request, int fromDay, int untilDay) => request.Create(
        Certificate.SubjectName,
        X509SignatureGenerator.CreateForECDsa(Certificate.GetECDsaPrivateKey()!),
        Now.AddDays(fromDay),
        Now.AddDays(untilDay),
        RandomNumberGenerator.GetBytes(12));
}
