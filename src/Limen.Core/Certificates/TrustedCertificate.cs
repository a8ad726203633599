using System.Runtime.CompilerServices;
using System.Security.Cryptography.X509Certificates;
using Limen.Core.Configuration;

namespace Limen.Core.Certificates;

/// <summary>A CA, root or intermediate, whose clients may log in with EAP-TLS.</summary>
public sealed record TrustedCertificate : Entity
{
    // Keyed by the stored text, which the versions of one object share.
    private static readonly ConditionalWeakTable<string, X509Certificate2> Certificates = [];
    private static readonly ConditionalWeakTable<string, RevocationList> Lists = [];

    /// <summary>The certificate, as DER in base 64.</summary>
    public string Der { get; init; } = "";

    public bool Enabled { get; init; } = true;

    /// <summary>If false it only helps to build chains, and admits nobody by itself.</summary>
    public bool ForClients { get; init; } = true;

    /// <summary>Its latest CRL, as DER in base 64.</summary>
    public string? CrlDer { get; init; }

    /// <summary>Where the server fetches the CRL. With this set, its clients are refused until there is one.</summary>
    public string? CrlUrl { get; init; }

    public X509Certificate2 Certificate() =>
        Certificates.GetValue(Der, static der => X509CertificateLoader.LoadCertificate(Convert.FromBase64String(der)));

    public RevocationList? Crl() =>
        CrlDer is null ? null : Lists.GetValue(CrlDer, static der => RevocationList.Parse(Convert.FromBase64String(der)));

    /// <summary>The entry that has this certificate already, or a new one named after its subject.</summary>
    public static TrustedCertificate For(X509Certificate2 certificate, ConfigSnapshot config)
    {
        var (der, all) = (Convert.ToBase64String(certificate.RawData), config.All<TrustedCertificate>());
        var name = string.Concat(
            certificate.GetNameInfo(X509NameType.SimpleName, false).Where(c => !char.IsControl(c)).Take(100)).Trim();

        // A renewed CA has the name of its predecessor.
        return all.FirstOrDefault(known => known.Der == der)
            ?? new()
            {
                Der = der,
                Name = name.Length > 0 && all.Find(name) is null
                ? name
                : $"{name} {certificate.Thumbprint[..8]}".Trim()
            };
    }

    /// <summary>A copy with this CRL.</summary>
    /// <exception cref="OperatorException">It is not this CA's, or is older than the one that it has.</exception>
    public TrustedCertificate With(RevocationList list) =>
        !list.IsSignedBy(Certificate()) ? throw new OperatorException($"The CRL of {list.Issuer} is not signed by '{Name}'.")
        : list.IssuedAt < Crl()?.IssuedAt ? throw new OperatorException($"That CRL is older than the one that '{Name}' has.")
        : this with { CrlDer = Convert.ToBase64String(list.Der) };

    internal override void Validate(Validator check)
    {
        check.Name(Name);
        check.That(Usage.IsAuthority(Certificate()), "certificate", "it is not a CA's certificate; trust the CA that issued it");
        check.That(
            CrlUrl is null
                || (Uri.TryCreate(CrlUrl, UriKind.Absolute, out var url) && url is { Scheme: "http" or "https", UserInfo: "" }),
            "crlUrl",
            "it must be an http or https URL without a password");
    }
}
