using Limen.Core.Audit;
using Limen.Core.Configuration;

namespace Limen.Migration;

/// <summary>Takes and refuses changes as the real store does, but keeps them only in memory.</summary>
internal sealed class RehearsalStore(ConfigSnapshot start) : IConfigStore
{
    public ConfigSnapshot Current { get; private set; } = start;

    public Task<IReadOnlyList<Change>> ChangeAsync(Actor actor, string action, Action<ConfigEdit> change)
    {
        var edit = new ConfigEdit(Current);
        change(edit);
        Current = edit.Validate() is { Count: > 0 } problems ? throw new ConfigRefusedException(problems) : edit.Config;
        return Task.FromResult(edit.Changes);
    }
}
