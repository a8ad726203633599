using System.CommandLine;
using Limen.Core.Certificates;
using Limen.Text;

namespace Limen.Commands;

internal static class CertificateCommands
{
    public static Command Create() => new("cert", "The server's certificates, and the CAs whose clients may log in")
    {
        Import(),
        Reset(),
        Trust(),
        EntityVerbs.List<TrustedCertificate>(
            ("NAME", (ca, _) => ca.Name),
            ("FOR CLIENTS", (ca, _) => ca is { Enabled: true, ForClients: true } ? "yes" : "no"),
            ("EXPIRES", (ca, _) => $"{ca.Certificate().NotAfter.ToUniversalTime():u}"),
            ("CRL", (ca, _) => DescribeCrl(ca))),
        EntityVerbs.Remove<TrustedCertificate>(),
    };

    private static Argument<string> Use() => Inputs.Word("USE", "eap, https or both").AcceptOnlyFromAmong("eap", "https", "both");

    private static IEnumerable<CertificateUse> Uses(string word) =>
        Enum.GetValues<CertificateUse>().Where(use => word == "both" || word == ServerCertificate.NameOf(use));

    private static string DescribeCrl(TrustedCertificate ca) => ca.Crl() is { } list
        ? $"{list.Count} revoked, valid until {list.ExpiresAt:u}"
        : ca.CrlUrl is null ? "none" : "not fetched yet";

    private static Verb Import()
    {
        var (use, file) = (Use(), Inputs.Word("FILE", "The certificate and its intermediates, in PEM or PKCS#12"));
        var key = Inputs.Flag("--key", "FILE", "The private key in PEM, if it is in a file of its own");
        var password = Inputs.SecretFlag("--password", "The password of an encrypted file");
        return new("import", "Replace a certificate of the server, without a restart", [use, file, key, password], async call =>
        {
            var (leaf, all) = KeyFile.Read(
                (call.Get(file), TextDecoder.ReadFile(call.Get(file))),
                call.Get(key) is { } path ? (path, TextDecoder.ReadFile(path)) : null,
                key.Name,
                () => call.Get(password) ?? call.Terminal.ReadSecret("password", password.Name, isNew: false));
            await call.ChangeAsync(
                edit => Uses(call.Get(use)).ToList().ForEach(each => edit.Put(ServerCertificate.From(each, leaf, all, edit.Now))),
                createDirectory: true);
            call.Terminal.Out.WriteLine(
                Printable.Escape($"Imported {leaf.Subject}, valid until {leaf.NotAfter.ToUniversalTime():u}."));
        });
    }

    private static Verb Reset()
    {
        var use = Use();
        return new("reset", "Go back to the certificate that Limen made", [use], async call =>
        {
            var changes = await call.ChangeAsync(edit => Uses(call.Get(use))
                .Select(each => edit.Config.All<ServerCertificate>().Find(ServerCertificate.NameOf(each)))
                .OfType<ServerCertificate>().ToList().ForEach(edit.Delete));
            call.Terminal.Out.WriteLine(changes.Count > 0 ? "Limen's own certificate is in force again." : "None was imported.");
        });
    }

    private static Verb Trust()
    {
        var file = Inputs.Word("FILE", "CA certificates or their CRLs, in PEM or DER");
        var url = Inputs.Flag("--crl-url", "URL", "Where to fetch this CA's CRL every hour");
        return new("trust", "Trust CAs for EAP-TLS, or load their CRLs", [file, url], async call =>
        {
            var content = CertificateFile.Parse(TextDecoder.ReadFile(call.Get(file)));
            IReadOnlyList<TrustedCertificate> trusted = [];
            await call.ChangeAsync(edit => trusted = content.Trust(edit, call.Get(url)), createDirectory: true);
            foreach (var ca in trusted)
            {
                call.Terminal.Out.WriteLine($"Trusting '{ca.Name}'. CRL: {DescribeCrl(ca)}.");
            }
        });
    }
}
