namespace Limen.Core.Configuration;

/// <summary>Tells of changes as they are published, whichever process made them.</summary>
public interface IConfigFeed
{
    /// <summary>Raised while no other change can be made, so a handler only takes note.</summary>
    event Action<IReadOnlyList<Change>>? Published;
}
