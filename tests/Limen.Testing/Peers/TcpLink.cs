using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Limen.Testing;

/// <summary>Relays TCP to a loopback port, and can break at a chosen moment as a network would.</summary>
public sealed class TcpLink : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _stop = new();
    private byte[]? _fatalAnswer;

    public TcpLink(int serverPort)
    {
        _listener.Start();
        _ = Task.Run(async () =>
        {
            while (true)
            {
                _ = RelayAsync(await _listener.AcceptTcpClientAsync(_stop.Token), serverPort);
            }
        });
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public int Cuts { get; private set; }

    /// <summary>The next answer that holds this text is lost, with its connection.</summary>
    public void CutAtAnswer(string text) => _fatalAnswer = Encoding.ASCII.GetBytes(text);

    public void Dispose()
    {
        _stop.Cancel();
        _listener.Dispose();
    }

    private async Task RelayAsync(TcpClient client, int serverPort)
    {
        using (client)
        {
            using var server = new TcpClient { NoDelay = client.NoDelay = true };
            await server.ConnectAsync(IPAddress.Loopback, serverPort, _stop.Token);
            await Task.WhenAny(client.GetStream().CopyToAsync(server.GetStream(), _stop.Token), AnswerAsync(server, client));
        }
    }

    private async Task AnswerAsync(TcpClient server, TcpClient client)
    {
        var buffer = new byte[1 << 16];
        for (int count; (count = await server.GetStream().ReadAsync(buffer, _stop.Token)) > 0;)
        {
            if (_fatalAnswer is { } fatal && buffer.AsSpan(0, count).IndexOf(fatal) >= 0)
            {
                (_fatalAnswer, Cuts) = (null, Cuts + 1);
                return;
            }

            await client.GetStream().WriteAsync(buffer.AsMemory(0, count), _stop.Token);
        }
    }
}
