using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Limen.Core.Collections;
using Limen.Core.Configuration;

namespace Limen.Core.Certificates;

/// <summary>What the server shows a certificate for.</summary>
public enum CertificateUse
{
    Eap,
    Https,
}

/// <summary>A certificate with its key, and the intermediates to send after it.</summary>
public sealed record ServerIdentity(X509Certificate2 Leaf, IReadOnlyList<X509Certificate2> Chain);

/// <summary>The server's own certificates.</summary>
public interface IServerCertificates
{
    /// <summary>The one in force. It is the same instance until it is replaced.</summary>
    ServerIdentity Current(CertificateUse use);
}

/// <summary>
/// A certificate that an operator imported, in place of the one from the first start. It is named after its use.
/// </summary>
public sealed record ServerCertificate : Entity
{
    private const int MaxChain = 8;

    /// <summary>DER in base 64, the server's own first.</summary>
    public ValueList<string> Chain { get; init; }

    /// <summary>PKCS#8 in PEM.</summary>
    public Secret? Key { get; init; }

    public static string NameOf(CertificateUse use) => use == CertificateUse.Eap ? "eap" : "https";

    /// <summary>Takes a certificate that has its key, and picks its issuers out of the others, whatever their order.</summary>
    /// <exception cref="OperatorException">Clients would refuse it.</exception>
    public static ServerCertificate From(
        CertificateUse use, X509Certificate2 leaf, X509Certificate2Collection others, DateTime now)
    {
        using AsymmetricAlgorithm? key = leaf.GetRSAPrivateKey() ?? (AsymmetricAlgorithm?)leaf.GetECDsaPrivateKey();
        var objection = key is not (RSA { KeySize: >= 2048 } or ECDsa { KeySize: 256 or 384 or 521 })
            ? "its key is neither RSA of at least 2048 bits nor EC on P-256, P-384 or P-521"
            : leaf.NotAfter.ToUniversalTime() < now ? $"it expired on {leaf.NotAfter.ToUniversalTime():u}"
            : leaf.NotBefore.ToUniversalTime() > now ? $"it is not valid until {leaf.NotBefore.ToUniversalTime():u}"
            : !Usage.Permits(leaf, Usage.ServerAuthentication) ? "its key usage is not that of a TLS server"
            : null;
        if (objection is not null)
        {
            throw new OperatorException($"The certificate {leaf.Subject} cannot be used: {objection}.");
        }

        List<X509Certificate2> chain = [leaf];
        while (chain.Count < MaxChain
            && others.FirstOrDefault(other => other.Subject == chain[^1].Issuer && other.Subject != other.Issuer) is { } issuer)
        {
            chain.Add(issuer);
        }

        return new()
        {
            Id = StableId.Of($"server-certificate/{use}"),
            Name = NameOf(use),
            Chain = [.. chain.Select(certificate => Convert.ToBase64String(certificate.RawData))],
            Key = new(key!.ExportPkcs8PrivateKeyPem()),
        };
    }

    public ServerIdentity Load() => new(
        X509Certificate2.CreateFromPem(PemEncoding.WriteString("CERTIFICATE", Convert.FromBase64String(Chain[0])), Key!.Reveal()),
        [.. Chain.Skip(1).Select(der => X509CertificateLoader.LoadCertificate(Convert.FromBase64String(der)))]);

    internal override void Validate(Validator check) => check.Required("certificate", Chain.Count > 0 && Key is not null);
}
