using Limen.Core.Attempts;

namespace Limen.Core.Policy;

/// <summary>Where a replayed login ends under one configuration, without anything that is particular to the login.</summary>
/// <param name="Set">Its policy set; null if it does not get that far.</param>
/// <param name="Step">What in the set had the last word: a rule, or the allowed protocols.</param>
/// <param name="IsAuthorization">Whether that is an authorization rule.</param>
/// <param name="Grant">Null if it is refused.</param>
/// <param name="Lacking">If set, the fact without which nothing can be told.</param>
internal readonly record struct Fate(string? Set, string? Step, bool IsAuthorization, Grant? Grant, string? Lacking)
{
    public static Fate UnknownDevice => default;

    public string Result => Grant is null ? "refused" : string.Join(", ", PartsOf(Grant).OfType<string>());

    public static Fate Unknown(string lacking) => new(null, null, false, null, lacking);

    public static Fate Of(Replayed replayed) => replayed.Verdict is Verdict verdict
        ? new(verdict.PolicySet, verdict.AuthorizationRule ?? verdict.AuthenticationRule, verdict.AuthorizationRule is not null,
            replayed.Grant, null)
        : Unknown(replayed.Lacking!);

    /// <summary>What ending at <paramref name="draft"/> instead means for the login; null if it gets the same.</summary>
    public Effect? EffectOf(Fate draft, bool itemsDiffer) => (Grant, draft.Grant) switch
    {
        _ when (Lacking ?? draft.Lacking) is not null => Effect.CannotTell,
        (null, null) => null,
        (null, _) => Effect.Gain,
        (_, null) => Effect.Loss,
        var (before, after) => itemsDiffer || !AreAlike(before, after) ? Effect.OtherResult : null,
    };

    public override string ToString() =>
        Lacking is not null ? $"The log does not say {Lacking}"
        : Set is null ? "No answer: the device is not configured"
        : Step is null ? $"{Set} > allowed protocols: {Result}"
        : IsAuthorization ? $"{Set} > {Step}: {Result}"
        : $"{Set} > authentication rule {Step}: {Result}";

    // The names alone would miss an edit of a profile, an ACL or a tag.
    private static bool AreAlike(Grant one, Grant other) =>
        one.ProfileNames == other.ProfileNames
        && one.Result == other.Result
        && one.Dacl?.Lines == other.Dacl?.Lines
        && one.Ipv6Dacl?.Lines == other.Ipv6Dacl?.Lines
        && (one.SecurityGroup?.Name, one.SecurityGroup?.Value) == (other.SecurityGroup?.Name, other.SecurityGroup?.Value);

    private static string?[] PartsOf(Grant grant) =>
    [
        .. grant.ProfileNames,
        grant.Result.Vlan is { } vlan ? $"VLAN {vlan.Name}" : null,
        (grant.Dacl ?? grant.Ipv6Dacl) is { } acl ? $"ACL {acl.Name}" : null,
        grant.SecurityGroup is { } tag ? $"tag {tag.Name}" : null,
    ];
}
