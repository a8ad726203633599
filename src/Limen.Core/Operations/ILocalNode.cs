namespace Limen.Core.Operations;

/// <summary>What only the running process knows about itself.</summary>
public interface ILocalNode
{
    /// <summary>In UTC.</summary>
    DateTime StartedAt { get; }

    /// <summary>Each service, and the addresses that it listens on.</summary>
    IReadOnlyList<(string Service, string Addresses)> Listeners { get; }

    StorageUse Storage();

    /// <summary>The certificate of the CA that the first start made, in PEM. Null if the operator has taken it away.</summary>
    string? AuthorityPem();
}

/// <summary>Where the data is, how much room it takes and has left, and how long the log is kept.</summary>
public sealed record StorageUse(string Directory, long UsedBytes, long FreeBytes, TimeSpan LogRetention);
