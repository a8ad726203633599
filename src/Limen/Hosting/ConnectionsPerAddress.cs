using System.Net;
using Microsoft.AspNetCore.Connections;

namespace Limen.Hosting;

/// <summary>Closes a connection at once if its address has too many, so that one client cannot take them all.</summary>
internal sealed class ConnectionsPerAddress(int most)
{
    private readonly Lock _gate = new();
    private readonly Dictionary<IPAddress, int> _open = [];

    public ConnectionDelegate Guard(ConnectionDelegate next) => async connection =>
    {
        var address = ((IPEndPoint)connection.RemoteEndPoint!).Address;
        try
        {
            if (Count(address, 1) <= most)
            {
                await next(connection);
            }
        }
        finally
        {
            Count(address, -1);
        }
    };

    private int Count(IPAddress address, int change)
    {
        lock (_gate)
        {
            _open.Remove(address, out var count);
            return count + change == 0 ? 0 : _open[address] = count + change;
        }
    }
}
