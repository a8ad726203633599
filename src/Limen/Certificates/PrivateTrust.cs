using System.Security.Cryptography.X509Certificates;

namespace Limen.Certificates;

/// <summary>For a connection to a server whose CA the operator has named.</summary>
internal static class PrivateTrust
{
    /// <summary>Trusts the certificates in the text, and none of the system's.</summary>
    public static X509ChainPolicy Of(string pem)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.ImportFromPem(pem);
        return policy;
    }
}
