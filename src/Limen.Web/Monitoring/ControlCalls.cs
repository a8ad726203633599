using Limen.Core;
using Limen.Core.Audit;
using Limen.Core.Journal;
using Limen.Core.Sessions;
using Limen.Web.Monitoring.Answers;
using Limen.Web.Monitoring.Requests;

namespace Limen.Web.Monitoring;

/// <summary>The calls that change something: CoA and the deletes. Each is audited, whether or not it works.</summary>
internal sealed class ControlCalls(SessionTracker tracker, ICoaSender sender, IAuditLog audit, TimeProvider time)
{
    // In the order of their type numbers, with their names in the audit log.
    private static readonly (CoaAction, string)[] Reauths =
    [
        (CoaAction.Reauthenticate, "coa reauth"),
        (CoaAction.ReauthenticateLast, "coa reauth last"),
        (CoaAction.ReauthenticateRerun, "coa reauth rerun"),
    ];

    private static readonly (CoaAction, string)[] Disconnects =
    [
        (CoaAction.Disconnect, "coa disconnect"),
        (CoaAction.BouncePort, "coa port bounce"),
        (CoaAction.ShutDownPort, "coa port shutdown"),
    ];

    public Task ReauthAsync(Call call) => CoaAsync(call, "reauth", Reauths);

    public Task DisconnectAsync(Call call) => CoaAsync(call, "disconnect", Disconnects);

    public async Task DeleteAsync(Call call, DeletionScope scope)
    {
        const string Action = "session delete";
        var value = call.Arguments is [var given] ? (scope == DeletionScope.Station ? Arguments.Station(given) : given) : "";
        var target = scope == DeletionScope.All ? "all" : value;
        int count;
        try
        {
            count = await tracker.DeleteAsync(scope, value);
        }
        catch (StorageUnavailableException failure)
        {
            Audit(call, Action, target, failure.Message);
            throw;
        }

        Audit(call, Action, target, AuditRecord.Done);
        await call.AnswerAsync(RestResult.Deletion[call.Dialect], RestResult.Deleted(count));
    }

    private async Task CoaAsync(Call call, string requestType, (CoaAction, string)[] types)
    {
        var request = CoaRequest.Parse(call.Arguments);
        var (action, name) = types[request.Type];
        if (tracker.FindLive(LookupKey.Station(request.Station), request.Covers) is not { } session)
        {
            Audit(call, name, request.Station, "no live session");
            await call.FailAsync(RestResult.NoCoaTarget(request.Station, request.Device));
            return;
        }

        var outcome = "failed";
        CoaResult result;
        try
        {
            result = await sender.SendAsync(session, action);
            outcome = result.Done ? AuditRecord.Done : result.Explanation;
        }
        finally
        {
            Audit(call, name, request.Station, outcome);
        }

        await call.AnswerAsync(SmallAnswers.Coa, (requestType, result.Done));
    }

    private void Audit(Call call, string action, string target, string outcome) =>
        audit.Record(new(time.GetUtcNow().UtcDateTime, call.Actor, action, target, outcome));
}
