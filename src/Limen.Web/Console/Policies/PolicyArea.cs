using Limen.Core;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Web.Console.Shell;

namespace Limen.Web.Console.Policies;

/// <summary>The policy's pages. Their forms change the sign-in's draft; only Save changes what is in force.</summary>
internal sealed class PolicyArea : IConsoleArea
{
    private const string Set = "/policy/{id:guid}", List = Set + "/{list}";

    public void Map(ConsoleRoutes routes)
    {
        routes.Page<PolicyPage>("/policy");
        routes.Page<PolicySetPage>(Set);
        foreach (var form in (string[])["/policy/new", $"{Set}/edit"])
        {
            routes.Page<PolicySetForm>(form, Need.Edit);
            routes.Post(form, Need.Edit, PutSetAsync);
        }

        routes.Page<RuleForm>(List + "/{rule}", Need.Edit);
        routes.Post(List + "/{rule}", Need.Edit, PutRuleAsync);
        routes.Post("/policy/sets", Need.Edit, visit => ArrangeAsync(visit, "/policy", PolicyForms.ArrangeSets));
        routes.Post(List, Need.Edit, visit => ArrangeAsync(visit, PageOf(visit), PolicyForms.ArrangeRules));
        routes.Get("/policy/review", Need.Edit, ReviewAsync);
        routes.Post("/policy/save", Need.Edit, SaveAsync);
        routes.Act("/policy/discard", Need.Edit, visit =>
        {
            Drafts(visit).End(visit, Drafts(visit).Of(visit));
            return visit.GoAsync("/policy", new("The draft was discarded."));
        });
    }

    private static PolicyDrafts Drafts(Visit visit) => visit.Service<PolicyDrafts>();

    private static string PageOf(Visit visit) => RuleBook.Of(visit, Drafts(visit).Of(visit)?.Config ?? visit.Config).Page.Url;

    private static Task PutSetAsync(Visit visit)
    {
        PolicySet? set = null;
        return Drafts(visit).TryEdit(
            visit, (edit, bench) => set = PolicyForms.PutSet(visit, edit, bench), problem => PolicyForms.FieldOf(visit, problem))
            ? visit.GoAsync($"/policy/{set!.Id}")
            : visit.ShowAsync<PolicySetForm>();
    }

    private static Task PutRuleAsync(Visit visit) =>
        Drafts(visit).TryEdit(
            visit, (edit, bench) => PolicyForms.PutRule(visit, edit, bench), problem => PolicyForms.FieldOf(visit, problem))
            ? visit.GoAsync(PageOf(visit))
            : visit.ShowAsync<RuleForm>();

    // The next page puts the focus back on the button, so that a rule can be walked up the list by keyboard.
    private static Task ArrangeAsync(Visit visit, string page, Action<Visit, ConfigEdit> arrange) => visit.GoAsync(
        Drafts(visit).TryEdit(visit, (edit, _) => arrange(visit, edit))
            ? $"{page}?did={Uri.EscapeDataString(visit.Field("do")!)}" : page);

    private static async Task ReviewAsync(Visit visit)
    {
        var bench = Drafts(visit).Open(visit);
        if (bench.Draft is not { } draft)
        {
            await visit.GoAsync("/policy", new("There is no draft to review."));
            return;
        }

        // A draft that is stuck is shown against where it began, so that it can be made again.
        var origin = bench.Obstacle is null ? visit.Config
            : draft.Origin.Aggregate(
                PolicySet.InOrder(bench.Config).Aggregate(bench.Config, Without), (config, old) => config.With(old));
        var replay = bench.Obstacle is null ? await visit.Service<Rehearsals>().RunAsync(visit, bench.Config) : null;
        await visit.ShowAsync<ReviewPage>(new Review(ConfigDifference.Between(origin, bench.Config), draft.Version)
        {
            Obstacle = bench.Obstacle,
            Warnings = [.. ShadowedRules.In(bench.Config)],
            Replay = replay,
        });

        static ConfigSnapshot Without(ConfigSnapshot config, PolicySet set) => config.Without(set);
    }

    private static async Task SaveAsync(Visit visit)
    {
        var draft = Drafts(visit).Of(visit) ?? throw new OperatorException("There is no draft to save.");
        if (visit.Field("reviewed") != draft.Version)
        {
            await visit.GoAsync(
                "/policy/review", new("The draft was edited after that review, so nothing was saved. Look again.", false));
        }
        else if (await visit.TryChangeAsync("policy save", draft.ApplyTo))
        {
            Drafts(visit).End(visit, draft);
            await visit.GoAsync("/policy", new("Saved. It holds from the next login."));
        }
        else
        {
            await visit.GoAsync("/policy");
        }
    }
}
