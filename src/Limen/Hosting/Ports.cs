using System.Net;
using System.Net.Sockets;
using Limen.Access;
using Limen.Core;
using Limen.Settings;

namespace Limen.Hosting;

/// <summary>Turns the settings into addresses and ports to listen on.</summary>
internal static class Ports
{
    public const int Authentication = 1812;
    public const int Accounting = 1813;

    private const int LegacyAuthentication = 1645;
    private const int LegacyAccounting = 1646;

    /// <summary>The IPv6 wildcard takes IPv4 too, and a wildcard makes the other addresses of its family needless.</summary>
    public static IReadOnlyList<IPAddress> Addresses(SettingValues settings) => settings.Get(Known.Bind) switch
    {
        [] => [CanBind(new(IPAddress.IPv6Any, 0), SocketType.Dgram) ? IPAddress.IPv6Any : IPAddress.Any],
        var bind when bind.Contains(IPAddress.IPv6Any) => [IPAddress.IPv6Any],
        var bind when bind.Contains(IPAddress.Any) =>
            [IPAddress.Any, .. bind.Where(address => address.AddressFamily == AddressFamily.InterNetworkV6)],
        var bind => bind,
    };

    public static AccessOptions ForRadius(SettingValues settings, IReadOnlyList<IPAddress> addresses)
    {
        var (authentication, accounting) = (settings.Get(Known.AuthPort), settings.Get(Known.AcctPort));
        if ((authentication ?? Authentication) is not 0 and var shared && shared == (accounting ?? Accounting))
        {
            throw new OperatorException(
                $"Authentication and accounting cannot share port {shared}; change --auth-port or --acct-port.");
        }

        return new()
        {
            Authentication = Radius(authentication, Authentication, LegacyAuthentication),
            Accounting = Radius(accounting, Accounting, LegacyAccounting),
            NodeName = settings.Get(Known.NodeName),
            RequireMessageAuthenticator = settings.Get(Known.RequireMessageAuthenticator),
        };

        // A legacy port gives way if the operator chose it for the other service.
        List<RadiusPort> Radius(int? given, int standard, int legacy) =>
            given is not null || legacy == authentication || legacy == accounting
            ? [.. On(given ?? standard, optional: false)]
            : [.. On(standard, optional: false), .. On(legacy, optional: true)];

        IEnumerable<RadiusPort> On(int port, bool optional) =>
            addresses.Select(address => new RadiusPort(new(address, port), optional));
    }

    public static bool CanBind(IPEndPoint endPoint, SocketType type) => TryBind(endPoint, type) == SocketError.Success;

    public static SocketError TryBind(IPEndPoint endPoint, SocketType type)
    {
        try
        {
            using var socket = new Socket(endPoint.AddressFamily, type, ProtocolType.Unspecified);
            if (endPoint.Address.Equals(IPAddress.IPv6Any))
            {
                socket.DualMode = true;
            }

            socket.Bind(endPoint);
            return SocketError.Success;
        }
        catch (SocketException e)
        {
            return e.SocketErrorCode;
        }
    }
}
