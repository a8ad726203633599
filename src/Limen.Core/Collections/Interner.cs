namespace Limen.Core.Collections;

/// <summary>
/// Lets equal values share one instance. A quarter of a million sessions hold only a few thousand different devices and
/// verdicts. The table has a fixed size and forgets when it is crowded, so a peer cannot make it grow.
/// </summary>
public static class Interner
{
    private const int Slots = 1 << 14;

    /// <summary>The slots that a value may take. With one, a quarter of 5,000 devices would displace each other.</summary>
    private const int Ways = 8;

    public static T Share<T>(T value) where T : class, IEquatable<T>
    {
        var hash = value.GetHashCode();
        var slots = Seen<T>.Values.AsSpan(hash & (Slots - Ways), Ways);
        foreach (ref var slot in slots)
        {
            if (slot is not (var known, { } shared))
            {
                slot = (hash, value);
                return value;
            }

            if (known == hash && shared.Equals(value))
            {
                return shared;
            }
        }

        slots[Random.Shared.Next(Ways)] = (hash, value);
        return value;
    }

    private static class Seen<T> where T : class
    {
        public static readonly (int Hash, T? Value)[] Values = new (int, T?)[Slots];
    }
}
