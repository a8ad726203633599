using System.Runtime.InteropServices;
using Limen.Core.Attempts;

namespace Limen.Core.Policy;

/// <summary>Sorts replayed logins into the groups of a report.</summary>
internal sealed class WhatIfTally
{
    /// <summary>More than anybody reads.</summary>
    public const int MaxGroups = 100, MaxNamed = 50;

    /// <summary>
    /// Telling parties apart takes about 50 bytes for each, and a flood of made-up MACs must not fill the memory.
    /// </summary>
    private const int MaxParties = 1_000_000;

    // A policy has few ways through it, so each pair of them is judged once. Null stands for no difference.
    private readonly Dictionary<(Fate Present, Fate Draft, bool ItemsDiffer), Group?> _pairs = [];
    private readonly Dictionary<(Effect, string, string), Group> _groups = [];
    private long _replayed;
    private int _parties;

    public long NotReplayable { get; set; }

    public void Add(Attempt attempt, Fate present, Fate draft, bool itemsDiffer)
    {
        _replayed++;
        ref var group = ref CollectionsMarshal.GetValueRefOrAddDefault(_pairs, (present, draft, itemsDiffer), out var isJudged);
        if (!isJudged && present.EffectOf(draft, itemsDiffer) is { } effect)
        {
            var isSubtle = effect == Effect.OtherResult && present.Result == draft.Result;
            var key = (effect, $"{present}", isSubtle ? $"{draft}, with other settings" : $"{draft}");
            group = _groups.GetValueOrDefault(key) ?? (_groups[key] = new());
        }

        if (group is null)
        {
            return;
        }

        group.Logins++;
        var isMab = attempt.Verdict.Protocol == Protocol.Lookup.Name() && attempt.Connection.Mac is not null;
        var party = new Party(attempt.Connection.Mac, isMab ? null : attempt.UserName);
        if ((_parties < MaxParties || group.Named.Count < MaxNamed) && group.Parties.Add(party))
        {
            _parties++;
            if (group.Named.Count < MaxNamed)
            {
                group.Named.Add((party, attempt.Id));
            }
        }
    }

    public WhatIfReport ToReport()
    {
        List<WhatIfGroup> all = [.. _groups.Select(pair => pair.Value.As(pair.Key))];

        // Each effect takes its turn, so that many groups of one cannot crowd out another.
        var shown = all.GroupBy(group => group.Effect).SelectMany(alike => alike.OrderByDescending(group => group.Logins).Index())
            .OrderBy(ranked => ranked.Index).Take(MaxGroups).Select(ranked => ranked.Item);
        return new()
        {
            Replayed = _replayed,
            NotReplayable = NotReplayable,
            Logins = Enum.GetValues<Effect>()
                .ToDictionary(effect => effect, effect => all.Where(group => group.Effect == effect).Sum(group => group.Logins)),
            Groups = [.. shown.OrderBy(group => group.Effect)],
            GroupsLeftOut = Math.Max(0, all.Count - MaxGroups),
            PartiesAreExact = _parties < MaxParties,
        };
    }

    private sealed class Group
    {
        public long Logins { get; set; }

        public HashSet<Party> Parties { get; } = [];

        public List<(Party Party, long AttemptId)> Named { get; } = [];

        public WhatIfGroup As((Effect Effect, string Present, string Draft) key) =>
            new(key.Effect, key.Present, key.Draft, Logins, Parties.Count, Named);
    }
}
