using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Logging;

namespace Limen.Certificates;

/// <summary>The installation's CA and the HTTPS certificate that it signs, in the data directory's <c>certs</c> folder.</summary>
internal sealed partial class ServerCertificates(string directory, TimeProvider time, ILogger<ServerCertificates> log)
{
    /// <summary>Renewal happens at start only, so it begins early enough for a server that runs for months.</summary>
    private static readonly TimeSpan RenewalMargin = TimeSpan.FromDays(180);

    public PemFiles Authority { get; } = new(directory, "ca");

    public PemFiles Https { get; } = new(directory, "https");

    /// <summary>
    /// Makes what is missing, and renews an HTTPS certificate that is near its end or lacks one of the names.
    /// One that another CA signed is the operator's, and is left alone.
    /// </summary>
    public void Ensure(IReadOnlyList<string> names)
    {
        var current = Https.Exists ? Https.ReadChain()[0] : null;
        if (current is not null && !CertificateMaker.IsOwn(current))
        {
            if (IsNearEnd(current, TimeSpan.FromDays(30)))
            {
                LogForeignExpiry(Https.CertificatePath, current.NotAfter.ToUniversalTime());
            }

            return;
        }

        EnsureAuthority();
        if (current is null || IsNearEnd(current, RenewalMargin) || current.Issuer != Authority.ReadChain()[0].Subject
            || names.Except(NamesIn(current), StringComparer.OrdinalIgnoreCase).Any())
        {
            using var key = RSA.Create(CertificateMaker.KeyBits);
            using var authority = Authority.ReadWithKey();
            using var certificate = CertificateMaker.Server(key, names, authority, time.GetUtcNow());
            Https.Write(certificate, key);
            LogIssued(names);
        }
    }

    public static IEnumerable<string> NamesIn(X509Certificate2 certificate) =>
        certificate.Extensions.OfType<X509SubjectAlternativeNameExtension>().SelectMany(extension =>
            extension.EnumerateDnsNames().Concat(extension.EnumerateIPAddresses().Select(address => address.ToString())));

    private void EnsureAuthority()
    {
        if (Authority.Exists)
        {
            if (!IsNearEnd(Authority.ReadChain()[0], RenewalMargin))
            {
                return;
            }

            LogAuthorityReplaced(Authority.CertificatePath);
        }

        using var key = RSA.Create(CertificateMaker.KeyBits);
        using var authority = CertificateMaker.Authority(key, time.GetUtcNow());
        Authority.Write(authority, key);
    }

    private bool IsNearEnd(X509Certificate2 certificate, TimeSpan margin) => certificate.NotAfter < time.GetUtcNow() + margin;

    [LoggerMessage(110, LogLevel.Debug, "Made an HTTPS certificate for {Names}")]
    private partial void LogIssued(IReadOnlyList<string> names);

    [LoggerMessage(111, LogLevel.Warning, "The CA was near its end and has been replaced; give clients the new {Path}")]
    private partial void LogAuthorityReplaced(string path);

    [LoggerMessage(112, LogLevel.Warning, "{Path} is valid until {NotAfter:u}; another CA signed it, so Limen cannot renew it")]
    private partial void LogForeignExpiry(string path, DateTime notAfter);
}
