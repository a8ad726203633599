using System.Numerics;

namespace Limen.Core.Policy;

/// <summary>A policy set or a rule, with what it gives. The default has no test.</summary>
internal sealed record Entry<T>(Guid Id, string Name, RuleState State, CompiledTest? Test, T Value);

/// <summary>
/// An ordered list in which the first match wins. A long list is mostly rules like "this group gets that VLAN", so each rule
/// is filed under its rarest requirement, and a login tries only those filed under its own values and those without any.
/// </summary>
internal sealed class RuleList<T>
{
    /// <summary>Below this, trying every rule is quicker than the index.</summary>
    private const int WorthAnIndex = 12;

    private readonly Entry<T>[] _entries;
    private readonly ulong[] _alwaysTried;
    private readonly (int Slot, Dictionary<string, int[]> Positions)[] _index;

    public RuleList(IEnumerable<Entry<T>> entries)
    {
        _entries = [.. entries.Where(entry => entry.State != RuleState.Disabled)];
        _alwaysTried = new ulong[(_entries.Length + 63) / 64];
        var requirements = Array.ConvertAll(_entries, entry => _entries.Length < WorthAnIndex ? [] : entry.Test?.Requirements ?? []);
        var frequency = requirements.SelectMany(each => each).CountBy(requirement => requirement).ToDictionary();
        var filed = new List<(Requirement Key, int Position)>();
        foreach (var (position, needed) in requirements.Index())
        {
            if (needed.Length == 0)
            {
                Mark(_alwaysTried, position);
            }
            else
            {
                filed.Add((needed.MinBy(requirement => frequency[requirement]), position));
            }
        }

        var noCase = StringComparer.OrdinalIgnoreCase;
        _index =
        [
            .. filed.GroupBy(rule => rule.Key.Slot).Select(slot => (
                slot.Key,
                slot.GroupBy(rule => rule.Key.Value, rule => rule.Position, noCase).ToDictionary(v => v.Key, v => v.ToArray(), noCase))),
        ];
    }

    public Entry<T>? FirstMatch(Facts facts)
    {
        Span<ulong> candidates = stackalloc ulong[_alwaysTried.Length];
        _alwaysTried.CopyTo(candidates);
        foreach (var (slot, positions) in _index)
        {
            foreach (var value in facts[slot])
            {
                foreach (var position in positions.GetValueOrDefault(value) ?? [])
                {
                    Mark(candidates, position);
                }
            }
        }

        for (var word = 0; word < candidates.Length; word++)
        {
            for (var bits = candidates[word]; bits != 0; bits &= bits - 1)
            {
                var entry = _entries[(64 * word) + BitOperations.TrailingZeroCount(bits)];
                if (entry.Test?.Holds(facts) == false)
                {
                    continue;
                }

                if (entry.State == RuleState.Enabled)
                {
                    return entry;
                }

                (facts.Monitored ??= []).Add(entry.Name);
            }
        }

        return null;
    }

    private static void Mark(Span<ulong> bits, int position) => bits[position / 64] |= 1UL << position;
}
