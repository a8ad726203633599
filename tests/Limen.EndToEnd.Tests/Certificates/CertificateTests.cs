using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json;

namespace Limen.EndToEnd.Tests;

public sealed class CertificateTests(ErsLab lab) : IClassFixture<ErsLab>
{
    private const string Trusted = "/api/v1/certs/trusted-certificate";

    [Fact]
    public async Task An_imported_certificate_is_served_at_once_with_its_intermediate_and_its_end_is_announced()
    {
        using var server = new LimenServer();
        using var files = new TempDirectory();
        await server.StartAsync();
        var root = new TestAuthority("Root");
        var issuing = new TestAuthority("Issuing", root);
        var leaf = issuing.Issue("localhost", untilDay: 9, purpose: TestAuthority.ServerAuthentication);
        var bundle = new X509Certificate2Collection { X509Certificate2.CreateFromPem(issuing.Pem), leaf };
        await File.WriteAllBytesAsync(files["server.p12"], bundle.Export(X509ContentType.Pkcs12, "p12-pass")!);

        var (pem, wrongKey) =
            (files.Write("a.pem", [leaf.ExportCertificatePem()]), files.Write("a.key", [TestAuthority.KeyOf(root.Certificate)]));
        Assert.Contains(
            "belongs to no certificate", (await server.TryRunAsync("cert", "import", "https", pem, "--key", wrongKey)).Error);
        await server.RunAsync("cert", "import", "https", files["server.p12"], "--password", "p12-pass");
        string[] curl = ["--silent", "--ipv4", "--cacert", files.Write("root.pem", [root.Pem]),
            $"https://localhost:{server.Https.Port}/health/ready"];
        await Eventually.TrueAsync("the new certificate, and a warning", async () =>
            (await ChildProcess.RunAsync("curl", curl)).Output.Contains(
                "the HTTPS certificate expires on", StringComparison.Ordinal)
            && server.Process.Log.Contains("the HTTPS certificate expires on", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_ca_is_imported_once_and_its_crl_is_fetched_from_its_url()
    {
        var authority = new TestAuthority("Clients");
        var body = JsonSerializer.Serialize(new { data = authority.Pem, trustForClientAuth = true });
        var path = $"{Trusted}/{(await lab.SendAsync("POST", $"{Trusted}/import", 200, body))["response"]!["id"]}";
        await lab.SendAsync("POST", $"{Trusted}/import", 409, body);
        await lab.SendAsync("POST", $"{Trusted}/import", 400,
            JsonSerializer.Serialize(new { data = authority.Issue("pc1").ExportCertificatePem() }));

        using var web = new TcpListener(IPAddress.Loopback, 0);
        web.Start();
        await lab.SendAsync("PUT", path, 200, $"{{'downloadCRL':true,'crlDistributionUrl':'http://{web.LocalEndpoint}/ca.crl'}}");
        using var client = await web.AcceptSocketAsync().WaitAsync(Eventually.Patience);
        var crl = authority.Revoke(3, authority.Issue("pc2"));
        await client.SendAsync(Encoding.ASCII.GetBytes($"HTTP/1.1 200 OK\r\nContent-Length: {crl.Length}\r\n\r\n{crl}"));
        await Eventually.TrueAsync("the CRL", async () =>
            (await lab.Server.RunAsync("cert", "list")).Contains("1 revoked", StringComparison.Ordinal));

        Assert.Equal("Clients", (string?)(await lab.SendAsync("GET", Trusted, 200))["response"]![0]!["issuedTo"]);
        await lab.SendAsync("DELETE", path, 200);
        await lab.SendAsync("GET", path, 404);
    }
}
