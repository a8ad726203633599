using System.Net;
using System.Net.Sockets;
using Limen.Core;
using Limen.Settings;

namespace Limen.Hosting;

/// <summary>
/// One TCP port on every address, opened before Kestrel starts. That way a failure comes before anything is made,
/// and says which address it was.
/// </summary>
internal sealed class HttpsSockets : IDisposable
{
    private readonly List<Socket> _sockets = [];

    public HttpsSockets(IReadOnlyList<IPAddress> addresses, int port, Setting portSetting)
    {
        foreach (var address in addresses)
        {
            try
            {
                _sockets.Add(new(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp));
                port = Listen(_sockets[^1], new(address, port));
            }
            catch (SocketException exception)
            {
                Dispose();
                throw new OperatorException(
                    $"Cannot listen for HTTPS on {address}, TCP port {port}: {Explain(exception, portSetting)}.", exception);
            }
        }

        EndPoints = [.. _sockets.Select(socket => (IPEndPoint)socket.LocalEndPoint!)];
    }

    public IReadOnlyList<IPEndPoint> EndPoints { get; }

    public Socket At(EndPoint endPoint) => _sockets.First(socket => endPoint.Equals(socket.LocalEndPoint));

    public void Dispose() => _sockets.ForEach(socket => socket.Dispose());

    private static int Listen(Socket socket, IPEndPoint endPoint)
    {
        if (endPoint.Address.Equals(IPAddress.IPv6Any))
        {
            socket.DualMode = true;
        }

        socket.Bind(endPoint);
        socket.Listen();
        return ((IPEndPoint)socket.LocalEndPoint!).Port;
    }

    private static string Explain(SocketException exception, Setting portSetting) => exception.SocketErrorCode switch
    {
        SocketError.AddressAlreadyInUse =>
            $"the port is in use by another program; stop that, or choose another with {portSetting.Flag}",
        SocketError.AddressNotAvailable => "this machine does not have that address; check --bind",
        SocketError.AccessDenied => $"this user is not allowed to use that port; choose one above 1023 with {portSetting.Flag}",
        SocketError.AddressFamilyNotSupported => "this machine has that IP version switched off; check --bind",
        _ => exception.Message.TrimEnd('.'),
    };
}
