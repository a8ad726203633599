using System.Net;

namespace Limen.Core.Administrators;

/// <summary>An account's name, whether or not it exists, and the address that gives it.</summary>
internal readonly record struct Caller
{
    // One character more than any account has keeps a long name unknown and small.
    public Caller(string name, IPAddress source) =>
        (Name, Source) = (name[..Math.Min(name.Length, Administrator.MaxNameLength + 1)].ToUpperInvariant(), source);

    public string Name { get; }

    public IPAddress Source { get; }
}

/// <summary>How many wrong passwords in a row each caller has given. Not thread-safe.</summary>
internal sealed class WrongPasswords(TimeProvider time)
{
    /// <summary>More than the slow hash can refuse in one lockout period.</summary>
    public const int MaxCallers = 20_000;

    private readonly Dictionary<Caller, (int Count, long At, DateTime? UnlockedAt)> _tallies = [];

    public int Count(Caller caller, Administrator? account) =>
        _tallies.TryGetValue(caller, out var tally) && !IsStale(tally.At) && tally.UnlockedAt == account?.UnlockedAt
            ? tally.Count
            : 0;

    /// <summary>Counts one more, and returns the count.</summary>
    public int Add(Caller caller, Administrator? account)
    {
        var count = Count(caller, account) + 1;
        if (_tallies.Count >= MaxCallers)
        {
            // Lockouts go last, so that a flood of names cannot wash one out.
            var cheapest = _tallies.OrderBy(entry => (IsStale(entry.Value.At) ? 0 : entry.Value.Count, entry.Value.At));
            foreach (var (other, _) in cheapest.Take(MaxCallers / 4).ToList())
            {
                _tallies.Remove(other);
            }
        }

        _tallies[caller] = (count, time.GetTimestamp(), account?.UnlockedAt);
        return count;
    }

    public void Forget(Caller caller) => _tallies.Remove(caller);

    private bool IsStale(long at) => time.GetElapsedTime(at) >= AdminAuthenticator.LockoutPeriod;
}
