using Limen.Core.Collections;
using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>
/// The rules for one class of request. The first set whose condition holds decides; the default set comes last.
/// </summary>
public sealed record PolicySet : Entity
{
    public static readonly Guid DefaultId = StableId.Of("policy-set/Default");

    /// <summary>Lower comes first. Use <see cref="InOrder"/> and <see cref="Arrange"/> rather than this number.</summary>
    public int Rank { get; init; }

    public RuleState State { get; init; }

    public Condition? Condition { get; init; }

    public Guid AllowedProtocolsId { get; init; } = AllowedProtocols.DefaultId;

    public ValueList<AuthenticationRule> Authentication { get; init; } = [new() { Name = Rule.DefaultName }];

    /// <summary>Tried first, then the global exceptions, then the authorization rules.</summary>
    public ValueList<AuthorizationRule> Exceptions { get; init; }

    public ValueList<AuthorizationRule> Authorization { get; init; } =
        [new() { Name = Rule.DefaultName, ProfileIds = [AuthorizationProfile.DenyId] }];

    public bool IsDefault => Id == DefaultId;

    internal override IEnumerable<Guid> References =>
    [
        AllowedProtocolsId,
        .. Condition?.References ?? [],
        .. Authentication.Concat<Rule>(Exceptions).Concat(Authorization).SelectMany(rule => rule.References),
    ];

    public static IReadOnlyList<PolicySet> InOrder(ConfigSnapshot config) =>
        [.. config.All<PolicySet>().OrderBy(set => set.IsDefault).ThenBy(set => set.Rank)];

    /// <summary>Stores the sets with this order and returns them. The default set stays last wherever it is listed.</summary>
    public static IReadOnlyList<PolicySet> Arrange(IEnumerable<PolicySet> sets, ConfigEdit edit) =>
        [.. sets.Select((set, rank) => edit.Put(set with { Rank = set.IsDefault ? 0 : rank }))];

    internal override Entity Stamp(Entity? before, ConfigEdit edit) => this with
    {
        Condition = Condition?.Resolve(edit.Config),
        Authentication = Rule.Stamp(Authentication, edit.Config),
        Exceptions = Rule.Stamp(Exceptions, edit.Config),
        Authorization = Rule.Stamp(Authorization, edit.Config),
    };

    internal override void Validate(Validator check)
    {
        Rule.CheckName(Name, "name", check);
        check.Exists<AllowedProtocols>("allowedProtocols", AllowedProtocolsId);
        check.Required("condition", IsDefault || Condition is not null);
        check.That(
            !IsDefault || (Condition is null && State == RuleState.Enabled),
            "condition",
            "the default set takes every request, so it has no condition and cannot be disabled");
        if (Condition is not null)
        {
            ConditionCheck.Run(Condition, PolicyStage.PolicySet, "condition", check);
        }

        Rule.Validate(Authentication, "authentication", PolicyStage.Authentication, hasDefault: true, check);
        Rule.Validate(Exceptions, "exceptions", PolicyStage.Authorization, hasDefault: false, check);
        Rule.Validate(Authorization, "authorization", PolicyStage.Authorization, hasDefault: true, check);
    }
}

/// <summary>The exception rules that all policy sets share. There is exactly one such list.</summary>
public sealed record GlobalExceptions : Entity
{
    public static readonly Guid SingletonId = StableId.Of("global-exceptions");

    public ValueList<AuthorizationRule> Rules { get; init; }

    internal override IEnumerable<Guid> References => Rules.SelectMany(rule => rule.References);

    public static GlobalExceptions Of(ConfigSnapshot config) => config.All<GlobalExceptions>().Find(SingletonId)!;

    internal override Entity Stamp(Entity? before, ConfigEdit edit) => this with { Rules = Rule.Stamp(Rules, edit.Config) };

    internal override void Validate(Validator check) =>
        Rule.Validate(Rules, "exceptions", PolicyStage.Authorization, hasDefault: false, check);
}
