using Limen.Core;
using Limen.Core.Configuration;
using Limen.Core.Policy;

namespace Limen.Web.Console.Policies;

/// <summary>Edits of the policy sets and the global exceptions that are not in force yet.</summary>
/// <param name="Origin">The policy when the draft began.</param>
/// <param name="Config">The configuration as the latest edit left it.</param>
/// <param name="Edits">How many there were.</param>
internal sealed record PolicyDraft(IReadOnlyList<Entity> Origin, ConfigSnapshot Config, int Edits)
{
    /// <summary>New with each edit, so that what is saved is what was reviewed.</summary>
    public string Version { get; } = Guid.NewGuid().ToString("N");

    public static IReadOnlyList<Entity> PolicyOf(ConfigSnapshot config) =>
        [.. PolicySet.InOrder(config), GlobalExceptions.Of(config)];

    /// <summary>Repeats the draft on the newest configuration, whose other objects may have changed meanwhile.</summary>
    /// <exception cref="OperatorException">
    /// Its policy has changed too. Sets and exceptions act together, so any change counts.
    /// </exception>
    public void ApplyTo(ConfigEdit edit)
    {
        if (!PolicyOf(edit.Config).SequenceEqual(Origin))
        {
            throw new OperatorException(
                "Somebody else changed the policy since this draft began, so it cannot be saved. "
                + "The history shows their change. Discard the draft and make yours again.");
        }

        foreach (var gone in Origin.Where(entity => Config.Find(entity.Id) is null))
        {
            edit.Delete(gone);
        }

        foreach (var changed in PolicyOf(Config).Except(Origin))
        {
            edit.Put(changed);
        }
    }
}
