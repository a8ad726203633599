namespace Limen.Core.Collections;

/// <summary>
/// Lets equal values share one instance. A quarter of a million sessions hold only a few thousand different devices and
/// verdicts. The table has a fixed size and forgets on a collision, so a peer cannot make it grow.
/// </summary>
public static class Interner
{
    private const int Slots = 1 << 14;

    public static T Share<T>(T value) where T : class, IEquatable<T>
    {
        ref var slot = ref Seen<T>.Values[value.GetHashCode() & (Slots - 1)];
        var known = slot;
        return known is not null && known.Equals(value) ? known : slot = value;
    }

    private static class Seen<T> where T : class
    {
        public static readonly T?[] Values = new T?[Slots];
    }
}
