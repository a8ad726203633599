using Limen.Core.Configuration;

namespace Limen.Core.Policy;

internal sealed record CompiledSet(
    AllowedProtocols Protocols, RuleList<Lookup> Authentication, RuleList<Grant> Exceptions, RuleList<Grant> Authorization);

internal sealed record Lookup(AuthenticationRule Rule, IdentitySource Source);

/// <summary>
/// The policy with its references resolved and its conditions turned into functions. It is part of the snapshot.
/// </summary>
internal sealed class CompiledPolicy
{
    private readonly ConfigSnapshot _config;
    private readonly ConditionCompiler _conditions;
    private readonly RuleList<Grant> _globalExceptions;

    public CompiledPolicy(ConfigSnapshot config)
    {
        (_config, _conditions) = (config, new(config));
        _globalExceptions = Compile(GlobalExceptions.Of(config).Rules);
        Sets = new(PolicySet.InOrder(config).Select(set => Entry(set.Id, set.Name, set.State, set.Condition, Compile(set))));
        Quarantine = Entry(AuthorizationProfile.QuarantineId, "ANC quarantine", RuleState.Enabled, null,
            new Grant([AuthorizationProfile.QuarantineId], null, config));
        Attributes = [.. _conditions.Attributes];
    }

    public RuleList<CompiledSet> Sets { get; }

    /// <summary>The attributes that the conditions use, by the numbers that the compiled tests know them by.</summary>
    public PolicyAttribute[] Attributes { get; }

    public Entry<Grant> Quarantine { get; }

    /// <summary>
    /// A quarantine holds in every set without a rule for it: a rule that would admit a quarantined endpoint counts only if it
    /// asks about quarantine, and so was written for the case.
    /// </summary>
    public Entry<Grant> Authorize(CompiledSet set, Facts facts)
    {
        var match = set.Exceptions.FirstMatch(facts) ?? _globalExceptions.FirstMatch(facts)
            ?? set.Authorization.FirstMatch(facts)!;
        return facts.IsQuarantined && !match.Value.Result.Reject && match.Test?.ConcernsQuarantine != true ? Quarantine : match;
    }

    /// <summary>For a part of one of the policy's own conditions, whose attributes are therefore numbered already.</summary>
    public bool Holds(Condition part, Facts facts) => _conditions.Compile(part).Holds(facts);

    private CompiledSet Compile(PolicySet set) => new(
        _config.All<AllowedProtocols>().Find(set.AllowedProtocolsId)!,
        new(set.Authentication.Select(rule => Entry(rule, new Lookup(rule, (IdentitySource)_config.Find(rule.SourceId)!)))),
        Compile(set.Exceptions),
        Compile(set.Authorization));

    private RuleList<Grant> Compile(IEnumerable<AuthorizationRule> rules) =>
        new(rules.Select(rule => Entry(rule, new Grant(rule.ProfileIds, rule.SecurityGroupId, _config))));

    private Entry<T> Entry<T>(Rule rule, T value) => Entry(rule.Id, rule.Name, rule.State, rule.Condition, value);

    private Entry<T> Entry<T>(Guid id, string name, RuleState state, Condition? condition, T value) =>
        new(id, name, state, condition is null ? null : _conditions.Compile(condition), value);
}
