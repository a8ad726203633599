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
    private readonly SlotIndex[] _index;

    public RuleList(IEnumerable<Entry<T>> entries)
    {
        _entries = [.. entries.Where(entry => entry.State != RuleState.Disabled)];
        _alwaysTried = new ulong[(_entries.Length + 63) / 64];
        var requirements = Array.ConvertAll(_entries, entry =>
            _entries.Length < WorthAnIndex ? [] : entry.Test?.Requirements ?? []);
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
                filed.Add((needed.MinBy(requirement => (frequency[requirement], requirement.Value is null)), position));
            }
        }

        _index = [.. filed.GroupBy(rule => rule.Key.Slot, (slot, rules) => new SlotIndex(slot, [.. rules]))];
    }

    public Entry<T>? FirstMatch(Facts facts)
    {
        Span<ulong> candidates = stackalloc ulong[_alwaysTried.Length];
        _alwaysTried.CopyTo(candidates);
        foreach (var index in _index)
        {
            foreach (var value in facts[index.Slot])
            {
                foreach (var position in index.Candidates(value))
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

    /// <summary>The rules that are filed under one attribute.</summary>
    private sealed class SlotIndex(int slot, (Requirement Key, int Position)[] filed)
    {
        private const int Remembered = 4096;

        private readonly Dictionary<string, int[]> _byValue = filed.Where(rule => rule.Key.Value is not null)
            .GroupBy(rule => rule.Key.Value!, rule => rule.Position, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(rules => rules.Key, rules => rules.ToArray(), StringComparer.OrdinalIgnoreCase);

        private readonly (Requirement Key, int Position)[] _tests = Array.FindAll(filed, rule => rule.Key.Value is null);

        // Port names, SSIDs and groups recur all day, so the patterns are tried once for each value. A collision only forgets.
        private Answer?[]? _recent;

        public int Slot => slot;

        public int[] Candidates(string value)
        {
            if (_tests.Length == 0)
            {
                return _byValue.GetValueOrDefault(value) ?? [];
            }

            ref var recent =
                ref (_recent ??= new Answer?[Remembered])[value.GetHashCode(StringComparison.Ordinal) & (Remembered - 1)];
            if (recent is { } known && known.Value == value)
            {
                return known.Positions;
            }

            List<int> positions = [.. _byValue.GetValueOrDefault(value) ?? []];
            foreach (var (requirement, position) in _tests)
            {
                if (requirement.Passes!(value))
                {
                    positions.Add(position);
                }
            }

            return (recent = new(value, [.. positions])).Positions;
        }

        private sealed record Answer(string Value, int[] Positions);
    }
}
