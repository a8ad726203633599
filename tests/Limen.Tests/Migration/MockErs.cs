using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json.Nodes;

namespace Limen.Tests.Migration;

/// <summary>An answer as it goes on the wire. With <paramref name="Cut"/> the connection ends in the middle of it.</summary>
internal sealed record Reply(int Status, string Body = "", string Header = "X-Mock: 1", bool Cut = false);

/// <summary>A small ERS server on loopback that misbehaves on request.</summary>
internal sealed class MockErs : IDisposable
{
    public const string Password = "p@ss/w#rd";

    private static readonly X509Certificate2 Certificate = MakeCertificate();

    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly List<(string Resource, JsonNode Fields)> _objects = [];

    public MockErs()
    {
        _listener.Start();
        _ = AcceptAsync();
    }

    public static string CertificatePem => Certificate.ExportCertificatePem();

    public string Url => $"https://{_listener.LocalEndpoint}";

    /// <summary>What the links to further pages begin with.</summary>
    public string? LinkBase { get; set; }

    /// <summary>The paths asked for, after <c>/ers/config/</c>.</summary>
    public ConcurrentQueue<string> Requests { get; } = [];

    /// <summary>Gives the reply to a path in place of the right one, or null.</summary>
    public Func<string, Reply?> Interfere { get; set; } = _ => null;

    public Guid Add(string resource, object fields, Guid? id = null)
    {
        var node = System.Text.Json.JsonSerializer.SerializeToNode(fields)!;
        node["id"] = $"{id ??= Guid.NewGuid()}";
        node["name"] ??= node["mac"]?.DeepClone();
        _objects.Add((resource, JsonNode.Parse(node.ToJsonString())!));
        return id.Value;
    }

    public Guid[] AddEndpoints(int count) => [.. Enumerable.Range(1, count).Select(number =>
        Add("endpoint", new { mac = $"02:00:5E:00:{number >> 8:X2}:{number & 255:X2}", staticGroupAssignment = true }))];

    public void Dispose() => _listener.Dispose();

    private static X509Certificate2 MakeCertificate()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=mock", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
    }

    // It ends with an exception when the listener is closed.
    private async Task AcceptAsync()
    {
        while (true)
        {
            _ = ServeAsync(await _listener.AcceptSocketAsync());
        }
    }

    private async Task ServeAsync(Socket socket)
    {
        await using var tls = new SslStream(new NetworkStream(socket, ownsSocket: true));
        try
        {
            await tls.AuthenticateAsServerAsync(Certificate);
            using var reader = new StreamReader(tls);
            while (await reader.ReadLineAsync() is { } request)
            {
                var authorized = false;
                while (await reader.ReadLineAsync() is { Length: > 0 } header)
                {
                    authorized |= header
                        == $"Authorization: Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes($"ers:{Password}"))}";
                }

                var path = request.Split(' ')[1]["/ers/config/".Length..];
                Requests.Enqueue(path);
                var reply = authorized ? Interfere(path) ?? Answer(path) : new(401);
                var bytes = Encoding.UTF8.GetBytes(
                    $"HTTP/1.1 {reply.Status} X\r\n{reply.Header}\r\nContent-Length: {reply.Body.Length}\r\n\r\n{reply.Body}");
                await tls.WriteAsync(bytes.AsMemory(0, bytes.Length - (reply.Cut ? 1 : 0)));
                if (reply.Cut)
                {
                    return;
                }
            }
        }
        catch (Exception exception) when (exception is IOException or AuthenticationException)
        {
            // The client hung up, as it should for an answer or a certificate that it refuses.
        }
    }

    private Reply Answer(string path)
    {
        var parts = path.Split('/', '?');
        lock (_objects)
        {
            var all = _objects.Where(each => each.Resource == parts[0]).Select(each => each.Fields).ToList();
            if (!path.Contains('?'))
            {
                return all.Find(fields => (string?)fields["id"] == parts[1]) is { } found
                    ? new(200, $$"""{"Root":{{found.ToJsonString()}}}""")
                    : new(404);
            }

            var page = path.Split("page=") is [_, var number] ? int.Parse(number, provider: null) : 1;
            var rows = all.Skip((page - 1) * 100).Take(100).Select(row => new { id = row["id"], name = row["name"] });
            var next = page * 100 < all.Count
                ? new { href = $"{LinkBase ?? Url}/ers/config/{parts[0]}?size=100&page={page + 1}" }
                : null;
            return new(200, System.Text.Json.JsonSerializer.Serialize(
                new { SearchResult = new { total = all.Count, resources = rows, nextPage = next } }));
        }
    }
}
