using Limen.Core.Audit;

namespace Limen.Core.Configuration;

/// <summary>Holds the configuration and takes changes to it.</summary>
public interface IConfigStore
{
    ConfigSnapshot Current { get; }

    /// <summary>
    /// Runs <paramref name="change"/> on the newest configuration while no other change can, validates the result, commits it
    /// with its audit record and publishes it. If <paramref name="change"/> throws, nothing happens.
    /// </summary>
    /// <param name="actor">Who asked.</param>
    /// <param name="action">A few words for the audit log, such as <c>device add</c>.</param>
    /// <param name="change">Makes the change.</param>
    /// <exception cref="ConfigRefusedException">The change has mistakes.</exception>
    /// <exception cref="StorageUnavailableException">It could not be stored.</exception>
    Task<IReadOnlyList<Change>> ChangeAsync(Actor actor, string action, Action<ConfigEdit> change);
}
