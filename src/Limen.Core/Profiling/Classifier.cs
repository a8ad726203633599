using System.Runtime.CompilerServices;
using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Policy;

namespace Limen.Core.Profiling;

/// <summary>One clue's part in a result.</summary>
public sealed record Contribution(string Profile, string Clue, string Value, int Certainty);

/// <summary>The profile that fits best, and which clue gave how much.</summary>
public sealed record Classification(EndpointProfile Profile, int Certainty, IReadOnlyList<Contribution> Contributions);

/// <summary>The tree of profiles, compiled.</summary>
public sealed class Classifier
{
    private static readonly ConditionalWeakTable<Table<EndpointProfile>, Classifier> Compiled = [];
    private static readonly Dictionary<string, int> Slots =
        ClueNames.All.Index().ToDictionary(name => name.Item, name => name.Index);

    private readonly Node[] _roots;

    private Classifier(Table<EndpointProfile> profiles)
    {
        var children = profiles.Where(profile => profile.Checks.Count > 0).ToLookup(profile => profile.ParentId);
        _roots = Below(null);

        Node[] Below(Guid? parent) =>
            [.. children[parent].Select(profile => new Node(profile, [.. profile.Checks.Select(Compile)], Below(profile.Id)))];
    }

    public static Classifier Of(ConfigSnapshot config) =>
        Compiled.GetValue(config.All<EndpointProfile>(), static profiles => new(profiles));

    /// <summary>An endpoint's stored clues, with those that follow from its MAC.</summary>
    public static IEnumerable<NamedValue> CluesOf(Endpoint endpoint, IMacVendors vendors)
    {
        yield return new(ClueNames.Mac, endpoint.Name);
        if (endpoint.Mac.IsRandom)
        {
            yield return new(ClueNames.RandomMac, "true");
        }
        else if (vendors.Find(endpoint.Mac) is { } vendor)
        {
            yield return new(ClueNames.Vendor, vendor);
        }

        foreach (var clue in endpoint.Findings?.Clues ?? [])
        {
            yield return new(clue.Name, clue.Value);
        }
    }

    /// <summary>Null if no profile fits. Of two that are equally certain, the first by name wins.</summary>
    public Classification? Classify(IEnumerable<NamedValue> clues)
    {
        var values = new string?[Slots.Count];
        foreach (var (name, value) in clues)
        {
            if (Slots.TryGetValue(name, out var slot))
            {
                values[slot] = value;
            }
        }

        var (path, certainty) = Best(_roots, values);
        return path.Length == 0 ? null : new(path[^1].Profile, certainty,
        [
            .. path.SelectMany(
                node => node.Tests.Where(test => test.Holds(values)),
                (node, test) =>
                    new Contribution(node.Profile.Name, ClueNames.All[test.Slot], values[test.Slot]!, test.Certainty)),
        ]);
    }

    private static (Node[] Path, int Certainty) Best(Node[] nodes, string?[] values)
    {
        (Node[] Path, int Certainty) best = ([], 0);
        foreach (var node in nodes)
        {
            var own = 0;
            foreach (var test in node.Tests)
            {
                own += test.Holds(values) ? test.Certainty : 0;
            }

            if (own >= node.Profile.MinimumCertainty
                && Best(node.Children, values) is var below && own + below.Certainty > best.Certainty)
            {
                best = ([node, .. below.Path], own + below.Certainty);
            }
        }

        return best;
    }

    // Made on first use: most servers never see most kinds of clue, and a regular expression is costly to build.
    private static Test Compile(ProfileCheck check)
    {
        var comparison = Operators.Find(check.Operator)!;
        var alternatives = new Lazy<Predicate<string>[]>(() => [.. check.Values.Select(comparison.Test)]);
        return new(Slots[check.Clue], check.Certainty, comparison.IsNegative, alternatives);
    }

    private sealed record Node(EndpointProfile Profile, Test[] Tests, Node[] Children);

    private sealed record Test(int Slot, int Certainty, bool IsNegative, Lazy<Predicate<string>[]> Alternatives)
    {
        public bool Holds(string?[] values)
        {
            if (values[Slot] is not { } value)
            {
                return false;
            }

            foreach (var passes in Alternatives.Value)
            {
                if (passes(value))
                {
                    return !IsNegative;
                }
            }

            return IsNegative;
        }
    }
}
