using System.Net;
using Limen.Core.Sessions;

namespace Limen.Web.Monitoring.Requests;

/// <summary>
/// The arguments of a CoA call. <paramref name="Device"/> only narrows the choice of session; it is never a
/// destination.
/// </summary>
internal sealed record CoaRequest(string Station, int Type, IPAddress? Device)
{
    private const int MaxType = 2;

    /// <summary>Clients put all sorts of things in the node and the destination, so those two are ignored.</summary>
    public static CoaRequest Parse(string[] arguments)
    {
        // A host name can look like a MAC, so the place of the type tells whether the node was left out.
        var hasNode = arguments.Length > 2 && !(arguments[1].Length == 1 && Arguments.IsNumber(arguments[1]));
        var rest = hasNode ? arguments[1..] : arguments;
        var type = Arguments.Number(rest[1], "type");
        var device = rest.Length < 3 || Arguments.IsNull(rest[2]) ? null : Arguments.Address(rest[2]);
        return type <= MaxType
            ? new(Arguments.Station(rest[0]), type, IPAddress.Any.Equals(device) ? null : device)
            : throw new CallFailedException($"The type must be 0, 1 or 2; it is {rest[1]}.");
    }

    public bool Covers(Session session) => Device is null
        || (session.Connection.Nas is var nas
            && (Device.Equals(nas.Source) || Device.Equals(nas.IPv4Address) || Device.Equals(nas.IPv6Address)));
}
