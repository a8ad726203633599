using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Xml.Linq;

namespace Limen.Testing;

/// <summary>An HTTPS client that trusts the server's own CA and nothing else.</summary>
public sealed class LimenApi : IDisposable
{
    public const string Monitoring = "/admin/API/mnt/";

    private readonly X509Certificate2 _authority;

    internal LimenApi(IPEndPoint server, string caCertificate, string name, string password)
    {
        _authority = X509CertificateLoader.LoadCertificateFromFile(caCertificate);
        var handler = new SocketsHttpHandler
        {
            UseProxy = false,
            ConnectCallback = (_, cancellation) => ConnectAsync(server, cancellation),
            SslOptions =
            {
                CertificateChainPolicy = new()
                {
                    TrustMode = X509ChainTrustMode.CustomRootTrust,
                    CustomTrustStore = { _authority },
                    RevocationMode = X509RevocationMode.NoCheck,
                },
            },
        };
        Http = new(handler) { BaseAddress = new($"https://localhost:{server.Port}") };
        Http.DefaultRequestHeaders.Authorization =
            new("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes($"{name}:{password}")));
    }

    public HttpClient Http { get; }

    /// <summary>The answer to a Monitoring call that has to succeed.</summary>
    public async Task<XElement> GetAsync(string call) => XElement.Parse(await Http.GetStringAsync(Monitoring + call));

    public async Task<HttpStatusCode> StatusOfAsync(string path)
    {
        using var response = await Http.GetAsync(path);
        return response.StatusCode;
    }

    public async Task<bool> IsReadyAsync() => await StatusOfAsync("/health/ready") == HttpStatusCode.OK;

    /// <summary>Waits until the configuration that decides logins has so many endpoints.</summary>
    public Task KnowsEndpointsAsync(int count) =>
        Eventually.TrueAsync(
            $"{count} endpoints", async () => await MetricAsync("limen_config_objects{kind=\"endpoint\"}") == count);

    public async Task<int> ActiveCountAsync() => (int)(await GetAsync("Session/ActiveCount")).Element("count")!;

    public async Task<List<XElement>> ActiveSessionsAsync() => [.. (await GetAsync("Session/ActiveList")).Elements()];

    /// <summary>An endpoint's attempts, newest first.</summary>
    public async Task<List<XElement>> AttemptsAsync(string mac) =>
        [.. (await GetAsync($"AuthStatus/MACAddress/{mac}/0/100/All")).Descendants("authStatusElements")];

    /// <summary>The value of a Prometheus series, named with its labels; 0 while there is no such series.</summary>
    public async Task<double> MetricAsync(string series) => (await Http.GetStringAsync("/metrics")).Split('\n')
        .Where(line => line.StartsWith($"{series} ", StringComparison.Ordinal))
        .Sum(line => double.Parse(line[line.LastIndexOf(' ')..], CultureInfo.InvariantCulture));

    public void Dispose()
    {
        Http.Dispose();
        _authority.Dispose();
    }

    // The certificate names localhost, whichever loopback address the server is on.
    private static async ValueTask<Stream> ConnectAsync(IPEndPoint server, CancellationToken cancellation)
    {
        var socket = new Socket(server.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        await socket.ConnectAsync(server, cancellation);
        return new NetworkStream(socket, ownsSocket: true);
    }
}
