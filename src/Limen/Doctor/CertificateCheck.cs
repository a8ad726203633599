using System.Security.Cryptography.X509Certificates;
using Limen.Certificates;
using Limen.Commands;
using Limen.Core;
using Limen.Core.Certificates;
using Limen.Core.Configuration;
using Limen.Storage;
using Microsoft.Extensions.Logging.Abstractions;

namespace Limen.Doctor;

/// <summary>Whether the server's certificates fit their keys, and they, the trusted CAs and the CRLs are in date.</summary>
internal static class CertificateCheck
{
    private const string Restart = "Restart the server, which renews the certificates that it made; replace any other.";

    public static IEnumerable<Finding> Run(DataDirectory directory, ConfigSnapshot? config, TimeProvider time)
    {
        var now = time.GetUtcNow().UtcDateTime;
        var own = new ServerCertificates(directory.Combine("certs"), time, NullLogger<ServerCertificates>.Instance);
        yield return OfFiles("Limen's CA", own.Authority, now);
        foreach (var use in Enum.GetValues<CertificateUse>())
        {
            var name = ServerCertificate.NameOf(use);
            var what = $"The {name.ToUpperInvariant()} certificate";
            var made = OfFiles(what, use == CertificateUse.Eap ? own.Eap : own.Https, now);
            var imported = config?.All<ServerCertificate>().Find(name)?.Load();

            // A start reads the files even when an imported certificate takes their place.
            if (imported is null || made.Verdict == Verdict.Failure && made.Remedy != Restart)
            {
                yield return made;
            }

            if (imported is not null)
            {
                yield return Dates(what, imported, now, $"Import a new one: {Shell.Program} cert import {name} FILE");
            }
        }

        if (config is null)
        {
            yield return Finding.NeedsConfiguration("Imported certificates, trusted CAs and CRLs");
            yield break;
        }

        foreach (var expiry in Expiry.All(config, server: null))
        {
            yield return Judge(
                expiry with { What = $"T{expiry.What[1..]}" },
                now,
                $"Load its successor with '{Shell.Program} cert trust FILE', or remove a CA that is no longer used.");
        }
    }

    private static Finding OfFiles(string what, PemFiles files, DateTime now)
    {
        try
        {
            return files.Exists
                ? Dates(what, files.ReadIdentity(), now, Restart)
                : Finding.Fine($"{what} is made when a start needs it.");
        }
        catch (Exception e) when (e is OperatorException or UnauthorizedAccessException)
        {
            return Finding.Failure(e, "Let the server's user read it, and run doctor as that user.");
        }
    }

    private static Finding Dates(string what, ServerIdentity identity, DateTime now, string remedy)
    {
        X509Certificate2[] chain = [identity.Leaf, .. identity.Chain];
        var from = chain.Max(link => link.NotBefore.ToUniversalTime());
        var until = chain.Min(link => link.NotAfter.ToUniversalTime());
        return from > now
            ? Finding.Failure($"{what} is not valid before {from:u}.", "Set the clock, or replace the certificate.")
            : Judge(new(what, until, Expiry.CertificateNotice), now, remedy);
    }

    private static Finding Judge(Expiry expiry, DateTime now, string remedy) =>
        expiry.At < now ? Finding.Failure($"{expiry.Warning(now)}.", remedy)
        : expiry.IsDue(now) ? Finding.Warning($"{expiry.Warning(now)}.", remedy)
        : Finding.Fine($"{expiry.Warning(now)}.");
}
