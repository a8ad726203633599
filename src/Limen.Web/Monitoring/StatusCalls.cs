using Limen.Core.Attempts;
using Limen.Core.Journal;
using Limen.Core.Operations;
using Limen.Core.Sessions;
using Limen.Web.Monitoring.Answers;
using Limen.Web.Monitoring.Requests;

namespace Limen.Web.Monitoring;

/// <summary>
/// AuthStatus and AcctStatus: the history of an endpoint. All is read before any is sent, so a failure is clean.
/// </summary>
internal sealed class StatusCalls(SessionQueries queries, IAttributeDecoder decoder, NodeInfo node)
{
    // ISE's own bounds and defaults. Clients send larger numbers, which are cut down and not refused.
    private const int MaxAuthSeconds = 864_000;
    private const int MaxRecords = 500;
    private const int DefaultRecords = 200;
    private const int MaxAcctSeconds = 432_000;
    private const int DefaultAcctSeconds = 900;

    public async Task AuthAsync(Call call)
    {
        var seconds = Arguments.Number(call.Arguments[1], "number of seconds");
        var records = Arguments.Number(call.Arguments[2], "number of records");
        var shape = AuthStatusAnswer.Choose(call.Dialect, call.Arguments[3]);
        var most = (seconds, records) is (0, 0) ? 1 : Bound(records, DefaultRecords, MaxRecords);
        await call.AnswerAsync(shape, await AttemptsAsync([call.Arguments[0]], seconds, most));
    }

    public async Task AuthByBodyAsync(Call call)
    {
        var query = await StatusQuery.ReadAsync(call.Context.Request);
        await call.AnswerAsync(
            AuthStatusAnswer.Full[call.Dialect], await AttemptsAsync(query.Stations, query.Seconds, DefaultRecords));
    }

    public Task AcctAsync(Call call) =>
        AcctAsync(call, new([call.Arguments[0]], Arguments.Number(call.Arguments[1], "number of seconds")));

    public async Task AcctByBodyAsync(Call call) => await AcctAsync(call, await StatusQuery.ReadAsync(call.Context.Request));

    private static int Bound(int asked, int ifZero, int most) => asked == 0 ? ifZero : Math.Min(asked, most);

    private async Task<List<History<Report>>> AttemptsAsync(IReadOnlyList<string> stations, int seconds, int most)
    {
        var period = TimeSpan.FromSeconds(Bound(seconds, MaxAuthSeconds, MaxAuthSeconds));
        var histories = new List<History<Report>>();
        foreach (var station in stations)
        {
            var attempts = await queries.AttemptsAsync(LookupKey.Station(station), period, most);
            histories.Add(new(station, attempts.Select(attempt => new Report(new(null, attempt, null), node.Name, decoder))));
        }

        return histories;
    }

    private async Task AcctAsync(Call call, StatusQuery query)
    {
        var period = TimeSpan.FromSeconds(Bound(query.Seconds, DefaultAcctSeconds, MaxAcctSeconds));
        var histories = new List<History<SessionRow>>();
        foreach (var station in query.Stations)
        {
            var sessions = await queries.AccountedAsync(LookupKey.Station(station), period);
            histories.Add(new(station, sessions.Select(session => new SessionRow(session, node.Name))));
        }

        await call.AnswerAsync(AcctStatusAnswer.Shape[call.Dialect], histories);
    }
}
