using System.Globalization;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json.Nodes;
using Limen.Core.Certificates;
using Limen.Core.Configuration;
using Limen.Web.Ers;
using Limen.Web.Ers.Model;
using static Limen.Web.Ers.Model.ErsField;

namespace Limen.Web.PolicyApi.Certificates;

/// <summary><c>certs/trusted-certificate</c>: the CAs whose clients may log in.</summary>
internal sealed class TrustedCertificateCalls : IOpenApiCalls
{
    private const string Path = "certs/trusted-certificate";

    private static readonly ErsField[] Common = [Text("name"), Text("description"), Boolean("trustForClientAuth", null)];

    public void Map(OpenApiRoutes routes)
    {
        routes.Get(Path, call =>
            call.AnswerAsync(Envelope(call.Config.All<TrustedCertificate>().ToArray(ca => Write(ca, call)))));
        routes.Get($"{Path}/{{id}}", call => call.AnswerAsync(Envelope(Write(Find(call, call.Config), call))));
        routes.Post($"{Path}/import", ImportAsync);
        routes.Put($"{Path}/{{id}}", UpdateAsync);
        routes.Delete($"{Path}/{{id}}", call => ChangeAsync(call, "deleted", edit =>
        {
            var ca = Find(call, edit.Config);
            edit.Delete(ca);
            return ca;
        }));
    }

    private static JsonObject Envelope(JsonNode response) => new() { ["response"] = response, ["version"] = "1.0.0" };

    private static TrustedCertificate Find(OpenApiCall call, ConfigSnapshot config) =>
        (Guid.TryParse(call.Segment("id"), out var id) ? config.All<TrustedCertificate>().Find(id) : null)
        ?? throw OpenApiCall.NotFound($"trusted certificate '{call.Segment("id")}'");

    private static async Task ImportAsync(OpenApiCall call)
    {
        var sent = await call.ReadAsync([Text("data") with { Required = true }, Boolean("allowOutOfDateCert", false), .. Common]);
        var certificate = CertificateFile.Parse(Encoding.UTF8.GetBytes(sent.Text("data")!)).Certificates is [var only]
            ? only
            : throw OpenApiCall.Invalid("data: it must hold exactly one certificate.");
        await ChangeAsync(call, "imported", edit =>
        {
            var ca = TrustedCertificate.For(certificate, edit.Config);
            return ca.Id != Guid.Empty
                ? throw new ErsException(ErsError.Crud with { Status = 409 }, $"It is already there, as '{ca.Name}'.")
                : certificate.NotAfter.ToUniversalTime() < edit.Now && !sent.Flag("allowOutOfDateCert")
                    ? throw OpenApiCall.Invalid("data: the certificate has expired, and allowOutOfDateCert is not set.")
                : edit.Put(With(ca with { ForClients = false }, sent));
        });
    }

    private static async Task UpdateAsync(OpenApiCall call)
    {
        var sent = await call.ReadAsync(
            [Choice("status", ["Enabled", "Disabled"]), Boolean("downloadCRL", null), Text("crlDistributionUrl"), .. Common]);
        await ChangeAsync(call, "updated", edit =>
        {
            var ca = With(Find(call, edit.Config), sent);
            return edit.Put(ca with
            {
                Enabled = sent.Text("status") is { } status ? status == "Enabled" : ca.Enabled,
                CrlUrl = (bool?)sent["downloadCRL"] == false ? null : sent.Text("crlDistributionUrl") ?? ca.CrlUrl,
            });
        });
    }

    private static TrustedCertificate With(TrustedCertificate ca, JsonObject sent) => ca with
    {
        Name = sent.Text("name") ?? ca.Name,
        Description = sent.Text("description") ?? ca.Description,
        ForClients = (bool?)sent["trustForClientAuth"] ?? ca.ForClients,
    };

    private static async Task ChangeAsync(OpenApiCall call, string done, Func<ConfigEdit, TrustedCertificate> change)
    {
        var ca = await call.ChangeAsync(change);
        await call.AnswerAsync(Envelope(
            new JsonObject { ["id"] = ca.Id.ToString(), ["message"] = $"'{ca.Name}' was {done}.", ["status"] = "Success" }));
    }

    private static JsonObject Write(TrustedCertificate ca, OpenApiCall call)
    {
        var certificate = ca.Certificate();
        return new()
        {
            ["id"] = ca.Id.ToString(),
            ["friendlyName"] = ca.Name,
            ["description"] = ca.Description,
            ["subject"] = certificate.Subject,
            ["issuedTo"] = certificate.GetNameInfo(X509NameType.SimpleName, forIssuer: false),
            ["issuedBy"] = certificate.GetNameInfo(X509NameType.SimpleName, forIssuer: true),
            ["validFrom"] = Date(certificate.NotBefore),
            ["expirationDate"] = Date(certificate.NotAfter),
            ["sha256Fingerprint"] = Convert.ToHexStringLower(certificate.GetCertHash(HashAlgorithmName.SHA256)),
            ["trustedFor"] = ca.ForClients ? "Infrastructure,Endpoints" : "Infrastructure",
            ["status"] = ca.Enabled ? "Enabled" : "Disabled",
            ["downloadCRL"] = ca.CrlUrl is null ? "off" : "on",
            ["crlDistributionUrl"] = ca.CrlUrl,
            ["link"] = new JsonObject { ["rel"] = "self", ["href"] = call.Url($"{Path}/{ca.Id}"), ["type"] = "application/json" },
        };
    }

    // As Java prints a date.
    private static string Date(DateTime time) =>
        time.ToUniversalTime().ToString("ddd MMM dd HH:mm:ss 'UTC' yyyy", CultureInfo.InvariantCulture);
}
