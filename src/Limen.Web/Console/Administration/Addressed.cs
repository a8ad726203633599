using Limen.Core.Configuration;
using Limen.Web.Console.Shell;

namespace Limen.Web.Console.Administration;

/// <summary>The object whose id is in the address.</summary>
internal static class Addressed
{
    /// <summary>Null if the address has no id, as that of a form for a new object.</summary>
    public static T? Find<T>(Visit visit) where T : Entity => visit.Segment("id") is "" ? null : Get<T>(visit, visit.Config);

    public static T Get<T>(Visit visit, ConfigSnapshot config) where T : Entity =>
        config.All<T>().Find(Guid.Parse(visit.Segment("id")))
        ?? throw RefusalException.NotFound($"such {EntityKind.Of(typeof(T)).Label}; it may have been removed");

    public static async Task RemoveAsync<T>(Visit visit, string listUrl) where T : Entity
    {
        var (label, name) = (EntityKind.Of(typeof(T)).Label, Get<T>(visit, visit.Config).Name);
        await (await visit.TryChangeAsync($"remove {label}", edit => edit.Delete(Get<T>(visit, edit.Config)), _ => label)
            ? visit.GoAsync(listUrl, new($"Removed the {label} {name}."))
            : Refused(visit, $"The {label} {name} was not removed"));
    }

    /// <summary>Goes back with the mistakes as one sentence, for a button that has no field to mark.</summary>
    public static Task Refused(Visit visit, string outcome)
    {
        var cause = string.Join("; ", visit.Mistakes.Select(mistake => mistake.Message));
        visit.Mistakes.Clear();
        return visit.BackAsync(new($"{outcome}: {cause.TrimEnd('.')}.", IsGood: false));
    }
}
