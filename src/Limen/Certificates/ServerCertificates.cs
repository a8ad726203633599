using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Limen.Core.Devices;
using Microsoft.Extensions.Logging;

namespace Limen.Certificates;

/// <summary>The installation's CA and the certificates that it signs, in the data directory's <c>certs</c> folder.</summary>
internal sealed partial class ServerCertificates(string directory, TimeProvider time, ILogger<ServerCertificates> log)
{
    /// <summary>Renewal happens at start only, so it begins early enough for a server that runs for months.</summary>
    private static readonly TimeSpan RenewalMargin = TimeSpan.FromDays(180);

    private readonly Queue<Task<RSA>> _begunKeys = [];

    public PemFiles Authority { get; } = new(directory, "ca");

    public PemFiles Https { get; } = new(directory, "https");

    public PemFiles Eap { get; } = new(directory, "eap");

    /// <summary>Finding the primes for a first start's keys takes a second, which can pass while the databases open.</summary>
    public void BeginMissingKeys()
    {
        PemFiles[] wanted = Https.Exists && Eap.Exists ? [] : [Authority, Https, Eap];
        foreach (var _ in wanted.Where(files => !files.Exists))
        {
            _begunKeys.Enqueue(Task.Run(NewKey));
        }
    }

    /// <summary>Makes what is missing, and renews what is near its end. The HTTPS certificate must have all the names.</summary>
    public void Ensure(IReadOnlyList<string> names)
    {
        Ensure(Https, names);

        // Laptops remember the EAP certificate's name, so it stays when the host's changes.
        Ensure(Eap, [.. Eap.Exists ? NamesIn(Eap.ReadChain()[0]) : names.Where(name => !Addresses.TryParse(name, out _))]);
    }

    public static IEnumerable<string> NamesIn(X509Certificate2 certificate) =>
        certificate.Extensions.OfType<X509SubjectAlternativeNameExtension>().SelectMany(extension =>
            extension.EnumerateDnsNames().Concat(extension.EnumerateIPAddresses().Select(address => address.ToString())));

    private static RSA NewKey()
    {
        // The key is made at its first use.
        var key = RSA.Create(CertificateMaker.KeyBits);
        key.ExportParameters(includePrivateParameters: false);
        return key;
    }

    private RSA TakeKey() => _begunKeys.TryDequeue(out var key) ? key.GetAwaiter().GetResult() : NewKey();

    // A certificate that another CA signed is the operator's, and is left alone.
    private void Ensure(PemFiles files, IReadOnlyList<string> names)
    {
        var current = files.Exists ? files.ReadChain()[0] : null;
        if (current is not null && !CertificateMaker.IsOwn(current))
        {
            return;
        }

        EnsureAuthority();
        if (current is null || IsNearEnd(current) || current.Issuer != Authority.ReadChain()[0].Subject
            || names.Except(NamesIn(current), StringComparer.OrdinalIgnoreCase).Any())
        {
            using var key = TakeKey();
            using var authority = Authority.ReadWithKey();
            using var certificate = CertificateMaker.Server(key, names, authority, time.GetUtcNow());
            files.Write(certificate, key);
            LogIssued(files.CertificatePath, names);
        }
    }

    private void EnsureAuthority()
    {
        if (Authority.Exists)
        {
            if (!IsNearEnd(Authority.ReadChain()[0]))
            {
                return;
            }

            LogAuthorityReplaced(Authority.CertificatePath);
        }

        using var key = TakeKey();
        using var authority = CertificateMaker.Authority(key, time.GetUtcNow());
        Authority.Write(authority, key);
    }

    private bool IsNearEnd(X509Certificate2 certificate) => certificate.NotAfter < time.GetUtcNow() + RenewalMargin;

    [LoggerMessage(110, LogLevel.Debug, "Made {Path} for {Names}")]
    private partial void LogIssued(string path, IReadOnlyList<string> names);

    [LoggerMessage(111, LogLevel.Warning, "The CA was near its end and has been replaced; give clients the new {Path}")]
    private partial void LogAuthorityReplaced(string path);
}
