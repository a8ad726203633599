using System.Net;
using System.Net.Sockets;

namespace Limen.Testing;

/// <summary>A loopback TCP port that takes connections and never says a word.</summary>
public sealed class SilentServer : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly List<Socket> _accepted = [];

    public SilentServer() => _listener.Start();

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    /// <summary>How many have connected so far.</summary>
    public int Connections
    {
        get
        {
            while (_listener.Pending())
            {
                _accepted.Add(_listener.AcceptSocket());
            }

            return _accepted.Count;
        }
    }

    public void Dispose()
    {
        _listener.Dispose();
        _accepted.ForEach(socket => socket.Dispose());
    }
}
