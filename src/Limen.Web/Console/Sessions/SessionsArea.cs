using Limen.Core.Attempts;
using Limen.Core.Audit;
using Limen.Core.Journal;
using Limen.Core.Sessions;
using Limen.Web.Console.Shell;

namespace Limen.Web.Console.Sessions;

internal sealed class SessionsArea : IConsoleArea
{
    public void Map(ConsoleRoutes routes)
    {
        routes.Get("/sessions", Need.View, visit => visit.ShowAsync<SessionsPage>(SessionSearch.Read(visit)));
        routes.Act("/sessions/reauthenticate", Need.Operate,
            visit => SendAsync(visit, CoaAction.Reauthenticate, "reauthenticate"));
        routes.Act("/sessions/disconnect", Need.Operate, visit => SendAsync(visit, CoaAction.Disconnect, "disconnect"));
        routes.Act("/sessions/bounce", Need.Operate, visit => SendAsync(visit, CoaAction.BouncePort, "bounce"));
        routes.Post("/sessions/quarantine", Need.Operate, visit => QuarantineAsync(visit, holds: true));
        routes.Post("/sessions/release", Need.Operate, visit => QuarantineAsync(visit, holds: false));
    }

    // The form names the very session that was shown, so that a stale page cannot hit the one that took its place.
    private static async Task SendAsync(Visit visit, CoaAction action, string verb)
    {
        var auditId = visit.Field("audit") ?? "";
        var session = visit.Service<SessionTracker>()
            .FindLive(LookupKey.AuditSessionId(auditId), candidate => $"{candidate.Id}" == visit.Field("session"));
        if (session is null)
        {
            visit.Audit($"coa {verb}", auditId, "no live session");
            await visit.BackAsync(new("That session has ended, so nothing was sent.", IsGood: false));
            return;
        }

        var (target, outcome) = (session.Connection.Station ?? session.UserName ?? auditId, "failed");
        try
        {
            var answer = await visit.Service<ICoaSender>().SendAsync(session, action);
            outcome = answer.Done ? AuditRecord.Done : answer.Explanation;
            var device = session.Connection.DeviceLabel();
            await visit.BackAsync(new(
                $"{device} {(answer.Done ? "agreed to" : "did not")} {verb} {target}: {answer.Explanation.TrimEnd('.')}.",
                answer.Done));
        }
        finally
        {
            visit.Audit($"coa {verb}", target, outcome);
        }
    }

    private static async Task QuarantineAsync(Visit visit, bool holds)
    {
        var mac = Quarantine.ReadMac(visit.Field("mac") ?? "");
        var changed = await visit.TryChangeAsync(
            holds ? "anc apply" : "anc clear",
            edit => _ = holds ? Quarantine.Apply(mac, Quarantine.BuiltInPolicy, edit) : Quarantine.Clear(mac, edit));
        var answer = changed ? await visit.Service<Quarantine>().SendCoaAsync(mac) : null;
        var state = $"{mac} is {(holds ? "quarantined" : "released")}";
        await visit.BackAsync(answer switch
        {
            null => new Notice($"{state}. It has no live session, so this holds from its next login."),
            { Done: true } => new Notice($"{state}, and logs in again: {answer.Explanation.TrimEnd('.')}."),
            _ => new Notice(
                $"{state}, but keeps its present access until its next login: {answer.Explanation.TrimEnd('.')}.", false),
        });
    }
}
