using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace Limen.Core.Policy;

/// <summary>How often each policy set and rule has decided since the server started, or since its count was reset.</summary>
public sealed class RuleHits
{
    private readonly ConcurrentDictionary<Guid, StrongBox<long>> _counts = new();

    public long this[Guid id] => _counts.GetValueOrDefault(id)?.Value ?? 0;

    public void Reset(Guid id) => _counts.TryRemove(id, out _);

    internal void Count(Guid id) => Interlocked.Increment(ref _counts.GetOrAdd(id, static _ => new()).Value);
}
