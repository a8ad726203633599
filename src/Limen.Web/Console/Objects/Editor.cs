using Limen.Core.Configuration;
using Limen.Web.Console.Parts;
using Limen.Web.Console.Shell;

namespace Limen.Web.Console.Objects;

/// <summary>Shows, saves and deletes one object.</summary>
internal sealed class Editor(ObjectKind kind)
{
    public Task ShowAsync(Visit visit) => visit.ShowAsync<EditPage>((kind, Find(visit, visit.Config)));

    public async Task SaveAsync(Visit visit)
    {
        var (saved, inputs, isChanged) = ((Entity?)null, new List<Input>(), false);
        void Change(ConfigEdit edit)
        {
            var present = Find(visit, edit.Config);
            if (present.Id != Guid.Empty)
            {
                visit.CheckVersion(present);
            }

            inputs.AddRange(kind.FormOf(present, edit.Config).SelectMany(section => section.Inputs));
            var unread = new List<(Input Input, string Message)>();
            saved = edit.Put(kind.Finish(Read(visit, present, inputs, edit, unread)));
            isChanged = edit.Changes.Count > 0;
            if (unread.Count > 0)
            {
                // Validation's findings are shown at the same time, except about a field that could not be read.
                throw new ConfigRefusedException(
                [
                    .. unread.Select(mistake => new Problem(saved, ProblemKind.Invalid, mistake.Input.Name, mistake.Message)),
                    .. edit.Validate().Where(problem => !unread.Exists(mistake => Concerns(problem, mistake.Input))),
                ]);
            }
        }

        string FieldOf(Problem problem) =>
            problem.Entity.Id == saved?.Id ? inputs.Find(input => Concerns(problem, input))?.Name ?? "" : "";

        await (await visit.TryChangeAsync($"{kind.Noun} {(visit.Segment("id") is "" ? "add" : "edit")}", Change, FieldOf)
            ? visit.GoAsync(kind.Path, new(isChanged ? $"Saved {saved!.Name}." : $"Nothing was changed in {saved!.Name}."))
            : ShowAsync(visit));
    }

    public async Task DeleteAsync(Visit visit)
    {
        var entity = Find(visit, visit.Config);
        var isDone = await visit.TryChangeAsync($"{kind.Noun} delete", edit =>
        {
            visit.CheckVersion(Find(visit, edit.Config));
            edit.Delete(entity);
        });
        var reasons = string.Join(' ', visit.Mistakes.Select(mistake => Words.Sentence(mistake.Message)));
        visit.Mistakes.Clear();
        await (isDone
            ? visit.GoAsync(kind.Path, new($"Deleted {entity.Name}."))
            : visit.GoAsync(kind.UrlOf(entity), new(reasons, false)));
    }

    private static bool Concerns(Problem problem, Input input) => problem.Field == input.Name || problem.Field == input.Field;

    // Only what the operator touched is read, so that no value suffers from its trip through the browser.
    private static Entity Read(Visit visit, Entity present, List<Input> inputs, ConfigEdit edit, List<(Input, string)> unread)
    {
        var (entity, form, isNew) = (present, visit.Form!, present.Id == Guid.Empty);
        foreach (var input in inputs.Where(input => input.Type is "checkbox" or "multiple" || form.ContainsKey(input.Name)))
        {
            var posted = string.Join('\n', form[input.Name].ToArray()).Replace("\r\n", "\n");
            try
            {
                entity = !isNew && input.IsUntouched(present, posted) ? entity : input.Read(entity, posted, edit);
            }
            catch (FormatException mistake)
            {
                unread.Add((input, mistake.Message));
            }
        }

        return entity;
    }

    /// <summary>The object that the address names, or a blank one without an id.</summary>
    private Entity Find(Visit visit, ConfigSnapshot config) => Guid.TryParse(visit.Segment("id"), out var id)
        ? config.All(kind.Kind).Find(id) ?? throw RefusalException.NotFound($"such {kind.Noun}. Somebody may have deleted it")
        : kind.Blank(config);
}
