using System.Globalization;
using Limen.Web.Xml;
using static Limen.Web.Xml.Fields<Limen.Web.Monitoring.Answers.SessionRow>;

namespace Limen.Web.Monitoring.Answers;

/// <summary>The answer to ActiveList and AuthList. It goes over its sessions twice, first to count them.</summary>
internal static class ActiveListAnswer
{
    public static PerDialect<Shape<IEnumerable<SessionRow>>> Shape { get; } = new(dialect =>
        new Listing<IEnumerable<SessionRow>, SessionRow>(
            dialect == Dialect.Legacy ? "activeSessionList" : "activeList",
            rows => rows,
            new Row<SessionRow>("activeSession", [.. Elements(dialect == Dialect.Modern).OfType<Field<SessionRow>>()]),
            new("noOfActiveSession", "int", rows => rows.Count().ToString(CultureInfo.InvariantCulture))));

    private static Field<SessionRow>?[] Elements(bool modern) =>
    [
        Text("user_name", row => row.Session.UserName),
        Station("calling_station_id", row => (row.Connection.Mac, row.Connection.CallingStationId)) with { Always = true },
        Address("nas_ip_address", row => row.Connection.Nas.Address),
        modern ? Address("nas_ipv6_address", row => SessionRow.IPv6Of(row.Connection.Nas)) : null,
        Text("acct_session_id", row => row.Session.Accounting?.SessionId),
        Text("audit_session_id", row => row.Connection.AuditSessionId),
        Text("server", row => row.Server) with { Always = true },
        Address("framed_ip_address", row => row.Connection.FramedAddress),
        modern ? IPv6Addresses("framed_ipv6_address", row => row.Connection.FramedIPv6Addresses) with { Always = true } : null,
    ];
}
