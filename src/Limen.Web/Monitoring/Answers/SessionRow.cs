using System.Net;
using System.Net.Sockets;
using Limen.Core.Attempts;
using Limen.Core.Sessions;
using Limen.Web.Monitoring.Requests;

namespace Limen.Web.Monitoring.Answers;

/// <summary>A session in a list. It is a value, so that a list of any length allocates nothing for each row.</summary>
internal readonly record struct SessionRow(Session Session, string ThisNode)
{
    public string Server => Connection.Nas.Node ?? ThisNode;

    public Connection Connection => Session.Connection;

    public Counters? Counters => Session.Accounting?.Counters;

    /// <summary>The device's NAS-IPv6-Address, or the IPv6 address that it sends from if it names no address at all.</summary>
    public static IPAddress? IPv6Of(Nas nas) =>
        nas.IPv6Address ?? (nas.Address.AddressFamily == AddressFamily.InterNetworkV6 ? nas.Address : null);
}

/// <summary>What AuthStatus or AcctStatus found for one endpoint.</summary>
internal sealed record History<T>(string Asked, IEnumerable<T> Rows)
{
    public string Station => Arguments.Station(Asked);
}
