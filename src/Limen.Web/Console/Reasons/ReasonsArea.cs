using System.Globalization;
using Limen.Core;
using Limen.Core.Attempts;
using Limen.Core.Configuration;
using Limen.Web.Console.Shell;

namespace Limen.Web.Console.Reasons;

internal sealed class ReasonsArea : IConsoleArea
{
    public void Map(ConsoleRoutes routes)
    {
        routes.Page<ReasonListPage>("/reasons");
        routes.Page<ReasonPage>("/reasons/{id}");
        routes.Post("/reasons/{id}", Need.Operate, SaveAsync);
        routes.Post("/reasons/{id}/reset", Need.Operate, ResetAsync);
    }

    /// <summary>The reason that the address names, as shipped.</summary>
    public static FailureReason Shipped(Visit visit) =>
        int.TryParse(visit.Segment("id"), CultureInfo.InvariantCulture, out var id) && FailureReasons.Find(id) is { } reason
            ? reason
            : throw RefusalException.NotFound("failure reason with that id");

    /// <summary>Those that hold every word of the query.</summary>
    public static List<FailureReason> Search(Visit visit)
    {
        var words = visit.Query("q")?.Split(' ', StringSplitOptions.RemoveEmptyEntries) ?? [];
        return
        [
            .. from reason in FailureReasons.In(visit.Config)
               where visit.Query("edited") is null || ReasonEdit.Find(reason.Id, visit.Config) is not null
               let text = $"{reason.Id} {reason.Text} {reason.Cause} {reason.Resolution}"
               where words.All(word => text.Contains(word, StringComparison.OrdinalIgnoreCase))
               select reason,
        ];
    }

    private static async Task SaveAsync(Visit visit)
    {
        var wanted = Shipped(visit) with { Cause = Typed("cause"), Resolution = Typed("resolution") };
        await (await visit.TryChangeAsync("edit failure reason", edit => Set(visit, edit, wanted), problem => problem.Field)
            ? visit.GoAsync($"/reasons/{wanted.Id}", new("Saved."))
            : visit.ShowAsync<ReasonPage>());

        string Typed(string field) => visit.Field(field)?.Replace("\r\n", "\n", StringComparison.Ordinal).Trim() ?? "";
    }

    private static async Task ResetAsync(Visit visit)
    {
        var shipped = Shipped(visit);
        await visit.TryChangeAsync("reset failure reason", edit => Set(visit, edit, shipped));
        await visit.GoAsync($"/reasons/{shipped.Id}", new("The shipped text is back."));
    }

    private static void Set(Visit visit, ConfigEdit edit, FailureReason wanted)
    {
        if (ReasonEdit.Find(wanted.Id, edit.Config) is { } present)
        {
            visit.CheckVersion(present);
        }
        else if (visit.Field("version") is not null)
        {
            throw new OperatorException("Somebody else reset this reason meanwhile, so nothing was saved. Open it again.");
        }

        ReasonEdit.Set(edit, wanted);
    }
}
