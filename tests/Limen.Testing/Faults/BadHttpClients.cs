using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace Limen.Testing;

/// <summary>HTTPS clients of a server of ours that stall or keep giving wrong passwords, until this is disposed of.</summary>
public sealed class BadHttpClients(LimenServer server) : IAsyncDisposable
{
    private readonly IPEndPoint _https = server.Https;
    private readonly X509Certificate2 _authority = X509CertificateLoader.LoadCertificateFromFile(server.CaCertificate);
    private readonly CancellationTokenSource _stop = new();
    private readonly ConcurrentBag<Socket> _sockets = [];
    private readonly List<Task> _running = [];
    private int _guesses;

    /// <summary>How many wrong passwords got each status.</summary>
    public ConcurrentDictionary<string, int> Answers { get; } = new();

    /// <summary>Connections that never begin their handshake.</summary>
    public async Task<List<Socket>> StaySilentAsync(int count, IPAddress source)
    {
        List<Socket> sockets = [];
        while (sockets.Count < count)
        {
            sockets.Add(await ConnectAsync(source));
        }

        return sockets;
    }

    /// <summary>Of each sort so many: stalled in the headers, in a body, and after the first bytes of ActiveList.</summary>
    public async Task StallAsync(int count, IPAddress source)
    {
        var login = Login("admin", LimenServer.AdminPassword);
        for (var i = 0; i < count; i++)
        {
            await SendAsync(source, "GET /health/live HTTP/1.1\r\nHost: local");
            await SendAsync(source, $"POST /ers/config/endpoint HTTP/1.1\r\n{login}Accept: application/json\r\n"
                + "Content-Type: application/json\r\nContent-Length: 100000\r\n\r\n{");
            var list = await SendAsync(source, $"GET {LimenApi.Monitoring}Session/ActiveList HTTP/1.1\r\n{login}\r\n");
            if (await new StreamReader(list).ReadLineAsync() is not "HTTP/1.1 200 OK" and var status)
            {
                throw new InvalidOperationException($"ActiveList began with '{status}'.");
            }
        }
    }

    /// <summary>Each connection gives one after another, under new names, so that no lockout spares the hash.</summary>
    public void GiveWrongPasswords(int connections, IPAddress source) =>
        _running.AddRange(Enumerable.Range(0, connections).Select(_ => Task.Run(() => GuessAsync(source))));

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await Task.WhenAll(_running);
        _sockets.ToList().ForEach(socket => socket.Dispose());
        _stop.Dispose();
        _authority.Dispose();
    }

    private static string Login(string name, string password) =>
        $"Host: localhost\r\nAuthorization: Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes($"{name}:{password}"))}\r\n";

    private async Task GuessAsync(IPAddress source)
    {
        var stream = await SendAsync(source, "");
        using var reader = new StreamReader(stream);
        try
        {
            while (true)
            {
                var login = Login($"user{Interlocked.Increment(ref _guesses)}", "wrong-password");
                await stream.WriteAsync(Encoding.ASCII.GetBytes($"GET /metrics HTTP/1.1\r\n{login}\r\n"), _stop.Token);
                string line;
                do
                {
                    line = await reader.ReadLineAsync(_stop.Token) ?? throw new IOException("The server hung up.");
                }
                while (!line.Contains("HTTP/1.1 ", StringComparison.Ordinal));
                Answers.AddOrUpdate(line.Split("HTTP/1.1 ")[1][..3], 1, (_, count) => count + 1);
            }
        }
        catch (OperationCanceledException)
        {
            // The storm is over.
        }
    }

    private async Task<Socket> ConnectAsync(IPAddress source)
    {
        var socket = new Socket(source.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { ReceiveBufferSize = 8192 };
        _sockets.Add(socket);
        socket.Bind(new IPEndPoint(source, 0));
        await socket.ConnectAsync(_https);
        return socket;
    }

    private async Task<SslStream> SendAsync(IPAddress source, string text)
    {
        var stream = new SslStream(new NetworkStream(await ConnectAsync(source)));
        await stream.AuthenticateAsClientAsync(new SslClientAuthenticationOptions
        {
            TargetHost = "localhost",
            CertificateChainPolicy = new()
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                CustomTrustStore = { _authority },
                RevocationMode = X509RevocationMode.NoCheck,
            },
        });
        await stream.WriteAsync(Encoding.ASCII.GetBytes(text));
        return stream;
    }
}
