using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Core.Identities;

namespace Limen.Core.Profiling;

/// <summary>The next state of an endpoint, given what was observed of it.</summary>
public static class ProfilingRules
{
    /// <summary>Less than the day after which the profiler takes a repeat for news, so that each such repeat counts.</summary>
    private static readonly TimeSpan LastSeenStep = TimeSpan.FromHours(12);

    /// <summary>The endpoint after the observation; null if it is a stranger of whom nothing worth keeping was learnt.</summary>
    public static Endpoint? Observe(
        Endpoint? known, Observation observation, ConfigSnapshot config, IMacVendors vendors, DateTime now)
    {
        var before = known ?? new() { Mac = observation.Mac, Seen = true };
        var findings = before.Findings ?? new();
        var (clues, fresh, replaced) = Merge(findings.Clues, observation, now);
        var after = before with
        {
            Findings = findings with
            {
                Clues = clues,
                Spoofing = findings.Spoofing
                    ?? (observation.Source == Probe.Radius ? null : Suspect(before, fresh, replaced, config, now)),
                LastSeen = before.Seen && now - findings.LastSeen >= LastSeenStep ? now : findings.LastSeen,
            },
        };
        after = Classify(after, config, vendors);

        // Every login has a port type. Storing that alone would write every endpoint for nothing.
        var isTrivial = observation.Source == Probe.Radius || clues.Count == 0;
        return isTrivial && before.Findings is null && after.ProfileId == before.ProfileId ? known : after;
    }

    /// <summary>The endpoint with the profile that its clues give, in the group that goes with it. Static ones stay.</summary>
    public static Endpoint Classify(Endpoint endpoint, ConfigSnapshot config, IMacVendors vendors)
    {
        if (endpoint.StaticProfile)
        {
            return endpoint;
        }

        // A profile that was brought along from elsewhere stands until there is evidence of our own.
        var profile = Classifier.Of(config).Classify(Classifier.CluesOf(endpoint, vendors))?.Profile;
        return profile?.Id == endpoint.ProfileId || (profile is null && !HasSpoken(endpoint))
            ? endpoint
            : Assign(endpoint, profile, config);
    }

    /// <summary>The endpoint without its clues, the suspicion, and the profile and group that they gave.</summary>
    public static Endpoint Clear(Endpoint endpoint, ConfigSnapshot config) =>
        (endpoint.StaticProfile ? endpoint : Assign(endpoint, null, config)) with
        {
            Findings = endpoint.Findings is { } findings ? findings with { Clues = [], Spoofing = null } : null,
        };

    internal static Endpoint Assign(Endpoint endpoint, EndpointProfile? profile, ConfigSnapshot config)
    {
        var groups = config.All<EndpointGroup>();
        var mayMove = !endpoint.StaticGroup
            && (endpoint.GroupId == EndpointGroup.UnknownId || groups.Find(endpoint.GroupId)!.Lineage(config).Any(IsProfiled));
        var namesake = profile?.Lineage(config).Select(each => groups.Find(each.Name))
            .FirstOrDefault(group => group?.Lineage(config).Any(IsProfiled) == true);
        return endpoint with
        {
            ProfileId = profile?.Id,
            GroupId = !mayMove ? endpoint.GroupId
                : profile is null ? EndpointGroup.UnknownId
                : namesake?.Id ?? EndpointGroup.ProfiledId,
        };
    }

    private static bool HasSpoken(Endpoint endpoint) =>
        endpoint.Findings?.Clues.Any(clue => clue.Source != Probe.Radius) == true;

    private static bool IsProfiled(EndpointGroup group) => group.Id == EndpointGroup.ProfiledId;

    private static (ValueList<Clue> All, List<NamedValue> Fresh, bool Replaced) Merge(
        ValueList<Clue> known, Observation observation, DateTime now)
    {
        var (clues, fresh, replaced) = (known.ToList(), new List<NamedValue>(), false);
        foreach (var (name, sent) in observation.Clues.DistinctBy(clue => clue.Name))
        {
            var value = Clean(sent);
            var index = clues.FindIndex(clue => clue.Name == name);
            if (value.Length == 0 || (index >= 0 ? clues[index].Value == value : clues.Count == Clue.MaxPerEndpoint))
            {
                continue;
            }

            replaced |= clues.RemoveAll(clue => clue.Name == name) > 0;
            clues.Add(new(Interner.Share(name), Interner.Share(value), observation.Source, now));
            fresh.Add(new(name, value));
        }

        return (fresh.Count == 0 ? known : [.. clues.OrderBy(clue => clue.Name, StringComparer.Ordinal)], fresh, replaced);
    }

    /// <summary>A stranger chose this text, so it is cut short and loses whatever cannot be shown.</summary>
    private static string Clean(string text) =>
        text.Length <= Clue.MaxValueLength && !text.AsSpan().ContainsAnyExceptInRange(' ', '~')
            ? text.Trim()
            : string.Concat(text.Take(Clue.MaxValueLength).Select(c => CanBeShown(c) ? c : ' ')).Trim();

    private static bool CanBeShown(char c) => !char.IsControl(c) && !char.IsSurrogate(c) && c < '\uFFFE';

    // The new clues are judged alone, since a copied MAC keeps the vendor and the old clues that would outvote them.
    private static Suspicion? Suspect(
        Endpoint before, List<NamedValue> fresh, bool replaced, ConfigSnapshot config, DateTime now) =>
        fresh.Count > 0
        && before.ProfileId is { } id && config.All<EndpointProfile>().Find(id) is { Generic: false } old
        && old.ClassIn(config) is { } was
        && Classifier.Of(config).Classify(fresh)?.Profile is { } profile && (replaced || !profile.Generic)
        && profile.ClassIn(config) is { } present && !present.Equals(was, StringComparison.OrdinalIgnoreCase)
            ? new(old.Name, profile.Name, now)
            : null;
}
