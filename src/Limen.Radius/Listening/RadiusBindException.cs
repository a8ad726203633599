using System.Net;
using System.Net.Sockets;

namespace Limen.Radius;

/// <summary>A listener could not have its address. The message is one sentence, fit to show to the operator.</summary>
public sealed class RadiusBindException(IPEndPoint endPoint, SocketException cause)
    : IOException($"Cannot listen for RADIUS on {endPoint.Address}, UDP port {endPoint.Port}: {Explain(cause)}.", cause)
{
    public SocketError Cause { get; } = cause.SocketErrorCode;

    private static string Explain(SocketException cause) => cause.SocketErrorCode switch
    {
        SocketError.AddressAlreadyInUse => "the port is in use by another program",
        SocketError.AddressNotAvailable => "this machine does not have that address",
        SocketError.AccessDenied => "this user is not allowed to use that port",
        SocketError.AddressFamilyNotSupported => "this machine has that IP version switched off",
        _ => cause.Message.TrimEnd('.'),
    };
}
