using System.Net;
using System.Net.Sockets;

namespace Limen.Radius;

/// <summary>
/// One datagram at a time, on any system. .NET cannot choose a datagram's source address, so on a wildcard bind the system
/// does: a host with several addresses should bind to the one that its devices use.
/// </summary>
internal sealed class PortableTransport : IDatagramTransport
{
    private readonly Socket socket;
    private readonly EndPoint anySource;
    private readonly byte[] buffer = new byte[ushort.MaxValue];
    private readonly Incoming[] received = new Incoming[1];

    public PortableTransport(Socket socket)
    {
        this.socket = socket;
        anySource = new IPEndPoint(IsIPv6 ? IPAddress.IPv6Any : IPAddress.Any, 0);
        socket.SetSocketOption(IsIPv6 ? SocketOptionLevel.IPv6 : SocketOptionLevel.IP, SocketOptionName.PacketInformation, true);
    }

    private bool IsIPv6 => socket.AddressFamily == AddressFamily.InterNetworkV6;

    public ReadOnlySpan<Incoming> Receive(bool wait)
    {
        if (!socket.Poll(TimeSpan.FromMilliseconds(wait ? socket.ReceiveTimeout : 0), SelectMode.SelectRead))
        {
            return [];
        }

        try
        {
            var flags = SocketFlags.None;
            var from = anySource;
            var length = socket.ReceiveMessageFrom(buffer, ref flags, ref from, out var information);
            var source = (IPEndPoint)from;
            var local = information.Address ?? ((IPEndPoint)socket.LocalEndPoint!).Address;
            var route = new Route(RawAddress.From(source.Address), (ushort)source.Port, RawAddress.From(local));
            received[0] = new Incoming(buffer.AsMemory(0, length), route, TimeSpan.Zero);
            return received;
        }
        catch (SocketException exception) when (exception.SocketErrorCode is SocketError.ConnectionReset or SocketError.TimedOut)
        {
            // Windows reports here that an earlier reply met a closed port.
            return [];
        }
    }

    public int Send(ReadOnlySpan<Outgoing> datagrams)
    {
        var refused = 0;
        foreach (var (bytes, route) in datagrams)
        {
            var address = route.Remote.ToIPAddress();
            try
            {
                socket.SendTo(bytes.Span, new IPEndPoint(IsIPv6 ? address.MapToIPv6() : address, route.Port));
            }
            catch (SocketException)
            {
                refused++;
            }
        }

        return refused;
    }

    public void StopReceiving()
    {
        // There is no portable way to wake the receiver; it returns at its timeout.
    }
}
