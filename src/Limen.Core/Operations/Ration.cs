namespace Limen.Core.Operations;

/// <summary>Allows each of the first few keys of a window a number of turns, and counts the turns that it refuses them.</summary>
public sealed class Ration<TKey>(TimeProvider time, TimeSpan window, int keys, int perKey) where TKey : notnull
{
    private readonly Lock _gate = new();
    private Dictionary<TKey, long> _asked = [];
    private Dictionary<TKey, long> _askedBefore = [];
    private long _began = time.GetTimestamp();

    /// <param name="key">Whose turn.</param>
    /// <param name="refused">How many turns this key was refused in the window before.</param>
    public bool TryTake(TKey key, out long refused)
    {
        lock (_gate)
        {
            if (time.GetElapsedTime(_began) >= window)
            {
                (_askedBefore, _asked, _began) = (_asked, [], time.GetTimestamp());
            }

            refused = Math.Max(0, _askedBefore.GetValueOrDefault(key) - perKey);
            return (_asked.TryGetValue(key, out var asked) || _asked.Count < keys) && (_asked[key] = asked + 1) <= perKey;
        }
    }
}
