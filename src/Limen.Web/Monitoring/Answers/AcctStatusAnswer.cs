using Limen.Web.Xml;
using static Limen.Web.Xml.Fields<Limen.Web.Monitoring.Answers.SessionRow>;

namespace Limen.Web.Monitoring.Answers;

/// <summary>The answer to AcctStatus: one row for each session, with its latest counters.</summary>
internal static class AcctStatusAnswer
{
    public static PerDialect<Shape<List<History<SessionRow>>>> Shape { get; } = new(dialect =>
        new Listing<List<History<SessionRow>>, History<SessionRow>>(
            "acctStatusOutputList",
            histories => histories,
            new Listing<History<SessionRow>, SessionRow>(
                "acctStatusList",
                history => history.Rows,
                new Row<SessionRow>("acctStatusElements", [.. Elements(dialect).OfType<Field<SessionRow>>()]),
                new("macAddress", "string", history => history.Station))));

    private static Field<SessionRow>?[] Elements(Dialect dialect) =>
    [
        Text("calling_station_id", row => row.Connection.Station),
        Text("audit_session_id", row => row.Connection.AuditSessionId),
        Counter("paks_in", row => row.Counters?.InputPackets),
        Counter("paks_out", row => row.Counters?.OutputPackets),
        Counter("bytes_in", row => row.Counters?.InputOctets),
        Counter("bytes_out", row => row.Counters?.OutputOctets),
        Long("session_time", row => row.Session.Accounting?.SessionTime ?? 0),
        dialect == Dialect.Legacy ? Text("username", row => row.Session.UserName) : null,
        Text("server", row => row.Server),
    ];
}
