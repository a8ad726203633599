using Limen.Core;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Web.Console.Shell;

namespace Limen.Web.Console.Policies;

/// <summary>The revisions, and the way back to one.</summary>
internal sealed class HistoryArea : IConsoleArea
{
    private const string Revision = "/policy/history/{number:long}";

    public void Map(ConsoleRoutes routes)
    {
        routes.Page<HistoryPage>("/policy/history");
        routes.Page<RevisionPage>(Revision);
        routes.Get($"{Revision}/rollback", Need.Edit, ReviewAsync);
        routes.Post($"{Revision}/rollback", Need.Edit, RollBackAsync);
    }

    public static long NumberOf(Visit visit) => long.TryParse(visit.Segment("number"), out var number) ? number : 0;

    private static async Task ReviewAsync(Visit visit)
    {
        var (past, trial) = (visit.Service<IConfigHistory>().At(NumberOf(visit)), new ConfigEdit(visit.Config, visit.Now));
        var review = new Review(ConfigDifference.Between(visit.Config, past), $"{visit.Config.PolicyRevision}")
        {
            Revision = NumberOf(visit),
        };
        try
        {
            trial.Alone(edit => RollBack(visit, edit, past));
        }
        catch (OperatorException obstacle)
        {
            await visit.ShowAsync<ReviewPage>(review with { Obstacle = obstacle.Message });
            return;
        }

        var replay = await visit.Service<Rehearsals>().RunAsync(visit, trial.Config);
        await visit.ShowAsync<ReviewPage>(review with { Replay = replay });
    }

    private static async Task RollBackAsync(Visit visit)
    {
        var number = NumberOf(visit);
        var past = visit.Service<IConfigHistory>().At(number);
        await visit.TryChangeAsync($"rollback {number}", edit => RollBack(
            visit,
            visit.Field("reviewed") == $"{edit.Config.PolicyRevision}"
                ? edit
                : throw new OperatorException(
                    "Somebody else changed the configuration after that review. Nothing was rolled back."),
            past));
        await visit.GoAsync("/policy/history", new($"The configuration is as revision {number} left it."));
    }

    private static void RollBack(Visit visit, ConfigEdit edit, ConfigSnapshot past)
    {
        edit.RollBackTo(past);
        if (!visit.May(Need.Administer) && edit.Changes.Any(change => change.Entity is LdapDirectory))
        {
            throw new OperatorException("This rollback would change a directory, which also takes the role System Admin.");
        }
    }
}
