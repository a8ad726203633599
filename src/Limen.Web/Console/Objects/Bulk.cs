using Limen.Core;
using Limen.Web.Console.Parts;
using Limen.Web.Console.Shell;

namespace Limen.Web.Console.Objects;

/// <summary>Does one thing to all the ticked rows of a list, or to none.</summary>
internal static class Bulk
{
    public const string Delete = "Delete";

    public static async Task ApplyAsync(ObjectKind kind, Visit visit)
    {
        var label = visit.Field("do");
        var action = label == Delete ? null
            : kind.Actions.FirstOrDefault(known => known.Label == label) ?? throw RefusalException.NotFound("such action");
        var ids = visit.Form!["id"].Select(text => Guid.TryParse(text, out var id) ? id : Guid.Empty).Distinct().ToList();
        var hasGroup = Guid.TryParse(visit.Field("group"), out var group);
        if (ids.Count == 0 || (action is { TakesGroup: true } && !hasGroup))
        {
            await visit.BackAsync(new(ids.Count == 0 ? $"Tick at least one {kind.Noun} first." : "Choose a group first.", false));
            return;
        }

        var isDone = await visit.TryChangeAsync($"{kind.Noun} {label!.ToLowerInvariant()}", edit =>
        {
            foreach (var id in ids)
            {
                var entity = edit.Config.All(kind.Kind).Find(id)
                    ?? throw new OperatorException($"Somebody has deleted one of the ticked {kind.Noun}s");
                if (action is null)
                {
                    edit.Delete(entity);
                }
                else
                {
                    edit.Put(action.Apply(entity, group));
                }
            }
        });
        var reasons = visit.Mistakes.Take(5).Select(mistake => Words.Sentence(mistake.Message));
        var notice = isDone
            ? new Notice($"{action?.Done ?? "Deleted"} {Words.Count(ids.Count, kind.Noun)}.")
            : new Notice($"Nothing was changed. {string.Join(' ', reasons)}", false);
        visit.Mistakes.Clear();
        await visit.BackAsync(notice);
    }
}
