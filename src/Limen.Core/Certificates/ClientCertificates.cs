using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Limen.Core.Attempts;
using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Core.Policy;

namespace Limen.Core.Certificates;

/// <summary>Why a client's certificate is refused, or else its fields for the policy.</summary>
public sealed record CertificateCheck(Step? Failure, string? Detail, ValueList<NamedValue> Fields);

/// <summary>Checks a client's certificate against the trusted CAs. It uses no network and none of the system's roots.</summary>
public static class ClientCertificates
{
    private const int MaxChain = 8;

    // Trust is decided here, dates and purposes get reasons of their own, and revocation is by the stored CRLs.
    private const X509ChainStatusFlags CheckedElsewhere =
        X509ChainStatusFlags.UntrustedRoot | X509ChainStatusFlags.PartialChain | X509ChainStatusFlags.NotTimeValid;

    /// <summary>MD5 and SHA-1 with RSA, and SHA-1 with ECDSA: collisions of both can be bought.</summary>
    private static readonly string[] BrokenSignatures = ["1.2.840.113549.1.1.4", "1.2.840.113549.1.1.5", "1.2.840.10045.4.1"];

    /// <summary>The CAs to name to a client, so that it can choose among its certificates.</summary>
    public static IReadOnlyList<X500DistinguishedName> TrustedNames(ConfigSnapshot config) =>
        [.. config.All<TrustedCertificate>().Where(ca => ca is { Enabled: true, ForClients: true })
            .Select(ca => ca.Certificate().SubjectName)];

    /// <summary>Checks a chain as the client sent it, its own certificate first.</summary>
    public static CertificateCheck Check(ConfigSnapshot config, IReadOnlyList<byte[]> chainDer, DateTime now)
    {
        var owned = new List<X509Certificate2>();
        try
        {
            if (chainDer.Count is 0 or > MaxChain)
            {
                return new(Step.CertificateUntrusted, $"the client sent {chainDer.Count} certificates, not 1 to {MaxChain}", []);
            }

            // Most clients send CAs that we have loaded already, and loading one costs nearly as much as an RSA signature.
            var trusted = config.All<TrustedCertificate>().Where(ca => ca.Enabled).ToList();
            owned.AddRange(chainDer.Where((der, index) => index == 0 || Find(trusted, der) is null)
                .Select(der => X509CertificateLoader.LoadCertificate(der)));
            using var chain = new X509Chain { ChainPolicy = PolicyFor(trusted, owned.Skip(1), now) };
            chain.Build(owned[0]);
            owned.AddRange(chain.ChainElements.Select(element => element.Certificate));
            var (failure, detail) = Judge([.. chain.ChainElements], trusted, now);
            return new(failure, detail, CertificateFields.Of(owned[0]));
        }
        catch (CryptographicException)
        {
            return new(Step.CertificateUntrusted, "the certificate is malformed", []);
        }
        finally
        {
            owned.ForEach(certificate => certificate.Dispose());
        }
    }

    private static TrustedCertificate? Find(List<TrustedCertificate> trusted, ReadOnlyMemory<byte> der) =>
        trusted.Find(ca => ca.Certificate().RawDataMemory.Span.SequenceEqual(der.Span));

    private static X509ChainPolicy PolicyFor(List<TrustedCertificate> trusted, IEnumerable<X509Certificate2> sent, DateTime now)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
            VerificationTime = now,
            VerificationTimeIgnored = false,
        };
        policy.CustomTrustStore.AddRange(trusted.Select(ca => ca.Certificate()).ToArray());
        policy.ExtraStore.AddRange(sent.ToArray());
        return policy;
    }

    private static (Step?, string?) Judge(X509ChainElement[] path, List<TrustedCertificate> trusted, DateTime now)
    {
        var known = Array.ConvertAll(path, element => Find(trusted, element.Certificate.RawDataMemory));
        if (!known.Skip(1).Any(ca => ca?.ForClients == true))
        {
            return (Step.CertificateUntrusted, $"its chain ends at '{path[^1].Certificate.Issuer}', which is not trusted");
        }

        // What lies above the last CA that we know is the client's own word.
        var top = Array.FindLastIndex(known, ca => ca is not null);
        for (var i = 0; i <= top; i++)
        {
            var certificate = path[i].Certificate;
            if (path[i].ChainElementStatus.FirstOrDefault(status =>
                (status.Status & ~CheckedElsewhere) != 0) is { Status: not 0 } flaw)
            {
                return (Step.CertificateUntrusted, $"'{certificate.Subject}': {flaw.StatusInformation.Trim()}");
            }

            if ((Flaw(certificate, isLeaf: i == 0, isTop: i == top, now)
                ?? (i < top ? Revocation(certificate, known[i + 1], now) : null))
                is var (reason, detail))
            {
                return (reason, $"'{certificate.Subject}' {detail}");
            }
        }

        return default;
    }

    private static (Step, string)? Flaw(X509Certificate2 certificate, bool isLeaf, bool isTop, DateTime now)
    {
        var (from, until) = (certificate.NotBefore.ToUniversalTime(), certificate.NotAfter.ToUniversalTime());
        return until < now ? (Step.CertificateExpired, $"expired on {until:u}")
            : from > now ? (Step.CertificateNotYetValid, $"is not valid until {from:u}")
            : !(isLeaf ? Usage.Permits(certificate, Usage.ClientAuthentication)
                : Usage.HasPurpose(certificate, Usage.ClientAuthentication))
                ? (Step.CertificateUnsuitable, "has a key usage that excludes client authentication")
            : !isTop && BrokenSignatures.Contains(certificate.SignatureAlgorithm.Value)
                ? (Step.CertificateUnsuitable, "is signed with MD5 or SHA-1")
            : HasShortRsaKey(certificate) ? (Step.CertificateUnsuitable, "has an RSA key of less than 2048 bits")
            : null;
    }

    // A 2048-bit key takes 270 bytes, and importing it only to ask its size costs more than the rest of the check.
    private static bool HasShortRsaKey(X509Certificate2 certificate) =>
        certificate.PublicKey is { Oid.Value: "1.2.840.113549.1.1.1", EncodedKeyValue.RawData.Length: < 266 };

    private static (Step, string)? Revocation(X509Certificate2 certificate, TrustedCertificate? issuer, DateTime now) =>
        issuer?.Crl() switch
        {
            { } list when list.Revokes(certificate) =>
                (Step.CertificateRevoked, $"(serial {certificate.SerialNumber}) is revoked"),
            { ExpiresAt: var end } when end < now =>
                (Step.RevocationUnknown, $"cannot be checked: the CRL of '{issuer.Name}' ran out on {end:u}"),
            null when issuer?.CrlUrl is not null =>
                (Step.RevocationUnknown, $"cannot be checked: no CRL has come from {issuer.CrlUrl}"),
            _ => null,
        };
}
