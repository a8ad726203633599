using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>The policy sets with their references resolved and their conditions turned into functions.</summary>
internal sealed class CompiledPolicy
{
    private readonly ConfigSnapshot _config;

    public CompiledPolicy(ConfigSnapshot config)
    {
        _config = config;
        Sets = [.. config.All<PolicySet>().OrderBy(set => set.Rank).Select(set => Guard(set.Condition, Compile(set)))];
    }

    public Guarded<CompiledSet>[] Sets { get; }

    private CompiledSet Compile(PolicySet set) => new(
        set.Name,
        _config.All<AllowedProtocols>().Find(set.AllowedProtocolsId)!,
        [.. set.Authentication.Select(rule => Guard(rule.Condition, rule))],
        [.. set.Authorization.Select(rule => Guard(rule.Condition, Compile(rule)))]);

    private Grant Compile(AuthorizationRule rule) =>
        new(rule.Name, [.. rule.ProfileIds.Select(id => _config.All<AuthorizationProfile>().Find(id)!)]);

    private Guarded<T> Guard<T>(Condition? condition, T value) => new(condition is null ? null : Compile(condition), value);

    private Predicate<Facts> Compile(Condition condition)
    {
        switch (condition)
        {
            case AttributeCondition test:
                var read = Facts.Reader(test.Dictionary, test.Attribute);
                return facts => read(facts).Contains(test.Value, StringComparer.OrdinalIgnoreCase);
            case AnyOf any:
                Predicate<Facts>[] children = [.. any.Children.Select(Compile)];
                return facts => Array.Exists(children, child => child(facts));
            default:
                return Compile(_config.All<LibraryCondition>().Find(((ConditionReference)condition).Id)!.Condition);
        }
    }
}

/// <summary>An entry of an ordered list, with the condition under which it applies; the default has none.</summary>
internal sealed record Guarded<T>(Predicate<Facts>? Applies, T Value);

internal sealed record CompiledSet(
    string Name, AllowedProtocols Protocols, Guarded<AuthenticationRule>[] Authentication, Guarded<Grant>[] Authorization);

/// <summary>What an authorization rule gives.</summary>
internal sealed record Grant(string Rule, AuthorizationProfile[] Profiles)
{
    public bool Rejects { get; } = Profiles.Any(profile => profile.Reject);

    public Collections.ValueList<string> ProfileNames { get; } = [.. Profiles.Select(profile => profile.Name)];
}
