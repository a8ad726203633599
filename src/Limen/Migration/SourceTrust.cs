using System.Diagnostics.CodeAnalysis;
using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Limen.Certificates;
using Limen.Core;
using Limen.Text;

namespace Limen.Migration;

/// <summary>Which certificates the source may show, other than those that the system trusts.</summary>
internal static class SourceTrust
{
    /// <summary>Those that the authorities in a PEM or DER file issued. A self-signed one is its own authority.</summary>
    public static SslClientAuthenticationOptions IssuedBy(string file)
    {
        var content = TextDecoder.ReadFile(file);
        try
        {
            var policy = PrivateTrust.Of(System.Text.Encoding.UTF8.GetString(content));
            if (policy.CustomTrustStore.Count == 0)
            {
                policy.CustomTrustStore.Add(X509CertificateLoader.LoadCertificate(content));
            }

            return new() { CertificateChainPolicy = policy };
        }
        catch (CryptographicException exception)
        {
            throw new OperatorException($"--ca: {file} holds no certificate in PEM or DER form.", exception);
        }
    }

    [SuppressMessage("Security", "CA5359", Justification = "The operator asked for this with --insecure, and is warned.")]
    public static SslClientAuthenticationOptions Any() => new() { RemoteCertificateValidationCallback = (_, _, _, _) => true };
}
