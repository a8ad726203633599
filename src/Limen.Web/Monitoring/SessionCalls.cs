using Limen.Core.Attempts;
using Limen.Core.Journal;
using Limen.Core.Operations;
using Limen.Core.Sessions;
using Limen.Web.Monitoring.Answers;
using Limen.Web.Monitoring.Requests;

namespace Limen.Web.Monitoring;

/// <summary>The calls that count, list and look up sessions.</summary>
internal sealed class SessionCalls(
    SessionTracker tracker, SessionQueries queries, IAttributeDecoder decoder, NodeInfo node, TimeProvider time)
{
    public Task CountAsync(Call call, Func<SessionCounts, int> count) =>
        call.AnswerAsync(SmallAnswers.Count, count(tracker.Counts));

    public Task ActiveListAsync(Call call) => ListAsync(call, tracker.Live());

    public Task AuthListAsync(Call call)
    {
        var period = Period.Parse(call.Arguments[0], call.Arguments[1], time.LocalTimeZone);
        return ListAsync(call, tracker.Live().Where(session => period.Contains(session.Login?.At ?? session.StartedAt)));
    }

    public async Task LatestAsync(Call call, Func<string, LookupKey> key)
    {
        var subject = call.Arguments[0];
        await (await queries.LatestAsync(key(subject)) is { } detail
            ? call.AnswerAsync(SessionAnswers.Parameters[call.Dialect], new Report(detail, node.Name, decoder))
            : call.FailAsync(RestResult.NoSession(subject)));
    }

    public Task ByAuditIdAsync(Call call)
    {
        // ISE has only ever had one output type, so any number gets it.
        Arguments.Number(call.Arguments[1], "output type");
        return tracker.FindLive(LookupKey.AuditSessionId(call.Arguments[0])) is { } session
            ? call.AnswerAsync(
                SessionAnswers.ById, new Report(new(session, session.Login, session.Accounting), node.Name, decoder))
            : call.FailAsync(RestResult.NoSession(call.Arguments[0]));
    }

    private Task ListAsync(Call call, IEnumerable<Session> sessions) =>
        call.AnswerAsync(ActiveListAnswer.Shape[call.Dialect], sessions.Select(session => new SessionRow(session, node.Name)));
}
