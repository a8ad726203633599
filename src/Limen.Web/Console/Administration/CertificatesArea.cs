using System.Security.Cryptography.X509Certificates;
using Limen.Core;
using Limen.Core.Certificates;
using Limen.Core.Operations;
using Limen.Web.Console.Shell;
using Microsoft.AspNetCore.Http;

namespace Limen.Web.Console.Administration;

internal sealed class CertificatesArea : IConsoleArea
{
    public const string Url = "/system/certificates";

    public void Map(ConsoleRoutes routes)
    {
        routes.Page<CertificatesPage>(Url);
        routes.Get($"{Url}/ca.pem", Need.View, DownloadAsync);
        routes.Page<ImportCertificatePage>($"{Url}/import", Need.Administer);
        routes.Post($"{Url}/import", Need.Administer, ImportAsync);
        routes.Post($"{Url}/{{id:guid}}/reset", Need.Administer, ResetAsync);
        routes.Post($"{Url}/trust", Need.Administer, TrustAsync);
        routes.Post($"{Url}/{{id:guid}}/remove", Need.Administer, visit => Addressed.RemoveAsync<TrustedCertificate>(visit, Url));
    }

    public static string NamesIn(X509Certificate2 certificate) => string.Join(
        ", ",
        certificate.Extensions.OfType<X509SubjectAlternativeNameExtension>()
            .SelectMany(names => names.EnumerateDnsNames().Concat(names.EnumerateIPAddresses().Select(address => $"{address}")))
            .DefaultIfEmpty("None"));

    private static Task DownloadAsync(Visit visit)
    {
        var pem = visit.Service<ILocalNode>().AuthorityPem() ?? throw RefusalException.NotFound("CA of Limen's own on this node");
        visit.Http.Response.ContentType = "application/x-pem-file";
        visit.Http.Response.Headers.ContentDisposition = "attachment; filename=limen-ca.pem";
        return visit.Http.Response.WriteAsync(pem);
    }

    private static async Task ImportAsync(Visit visit)
    {
        var (file, key) = (await UploadAsync(visit, "file"), await UploadAsync(visit, "key"));
        var uses = Enum.GetValues<CertificateUse>()
            .Where(use => visit.Field("use") == "both" || visit.Field("use") == ServerCertificate.NameOf(use)).ToList();
        if (uses.Count == 0)
        {
            visit.Mistakes.Add(("use", "choose what the certificate is for"));
        }

        var imported = Read(visit, file, upload =>
        {
            var (leaf, all) = KeyFile.Read(upload, key, "the Private key field", () => visit.Field("password") ?? "");
            return uses.ConvertAll(use => ServerCertificate.From(use, leaf, all, visit.Now));
        });
        await (imported is not null && visit.Mistakes.Count == 0
            && await visit.TryChangeAsync("import certificate", edit => imported.ForEach(each => edit.Put(each)))
            ? visit.GoAsync(Url, new("Imported. New connections get this certificate."))
            : visit.ShowAsync<ImportCertificatePage>());
    }

    private static async Task ResetAsync(Visit visit)
    {
        await visit.TryChangeAsync(
            "reset certificate", edit => edit.Delete(Addressed.Get<ServerCertificate>(visit, edit.Config)));
        await visit.GoAsync(Url, new("Limen's own certificate is in force again."));
    }

    private static async Task TrustAsync(Visit visit)
    {
        IReadOnlyList<TrustedCertificate> trusted = [];
        await (Read(visit, await UploadAsync(visit, "file"), upload => CertificateFile.Parse(upload.Bytes)) is { } content
            && await visit.TryChangeAsync(
                "trust CA",
                edit => trusted = content.Trust(edit, visit.Field("crlUrl")?.Trim()),
                problem => problem.Field == "crlUrl" ? "crlUrl" : "file")
            ? visit.GoAsync(Url, new($"Trusting {string.Join(", ", trusted.Take(5).Select(ca => ca.Name))}"
                + (trusted.Count > 5 ? $" and {trusted.Count - 5} more." : ".")))
            : visit.ShowAsync<CertificatesPage>());
    }

    /// <summary>What the file holds, or null and a mistake.</summary>
    private static T? Read<T>(Visit visit, (string, byte[])? file, Func<(string Name, byte[] Bytes), T> read) where T : class
    {
        try
        {
            return read(file ?? throw new OperatorException("Choose a file that is not empty."));
        }
        catch (OperatorException refusal)
        {
            visit.Mistakes.Add(("file", refusal.Message));
            return null;
        }
    }

    // The server's limit on a request's body bounds the size.
    private static async Task<(string Name, byte[] Bytes)?> UploadAsync(Visit visit, string field)
    {
        if (visit.Form!.Files[field] is not { Length: > 0 } file)
        {
            return null;
        }

        using var bytes = new MemoryStream();
        await file.CopyToAsync(bytes);
        return (file.FileName, bytes.ToArray());
    }
}
