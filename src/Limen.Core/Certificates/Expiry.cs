using Limen.Core.Configuration;

namespace Limen.Core.Certificates;

/// <summary>Something that logins depend on, and when it runs out.</summary>
/// <param name="What">Its name in a sentence.</param>
/// <param name="At">When, in UTC.</param>
/// <param name="Notice">How long beforehand to warn.</param>
public sealed record Expiry(string What, DateTime At, TimeSpan Notice)
{
    public static readonly TimeSpan CertificateNotice = TimeSpan.FromDays(30);

    public bool IsDue(DateTime now) => At - Notice <= now;

    public string Warning(DateTime now) => $"{What} {(At < now ? "expired" : "expires")} on {At:u}";

    /// <summary>The server's certificates, the trusted CAs and their CRLs, soonest first.</summary>
    public static IReadOnlyList<Expiry> All(ConfigSnapshot config, IServerCertificates? server)
    {
        var all = new List<Expiry>();
        foreach (var use in server is null ? [] : Enum.GetValues<CertificateUse>())
        {
            var identity = server!.Current(use);
            var end = identity.Chain.Append(identity.Leaf).Min(certificate => certificate.NotAfter.ToUniversalTime());
            all.Add(new($"the {use.ToString().ToUpperInvariant()} certificate", end, CertificateNotice));
        }

        foreach (var ca in config.All<TrustedCertificate>().Where(ca => ca.Enabled))
        {
            all.Add(new($"the CA '{ca.Name}'", ca.Certificate().NotAfter.ToUniversalTime(), CertificateNotice));

            // Many CRLs last a week, and would always be within a month of their end.
            if (ca.Crl() is { ExpiresAt: { } end } list)
            {
                all.Add(new($"the CRL of '{ca.Name}'", end, new[] { (end - list.IssuedAt) / 10, CertificateNotice }.Min()));
            }
        }

        return [.. all.OrderBy(expiry => expiry.At)];
    }
}
