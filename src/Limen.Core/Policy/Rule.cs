using Limen.Core.Collections;
using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>Whether a rule or a policy set takes part.</summary>
public enum RuleState
{
    Enabled,
    Disabled,

    /// <summary>A match is noted in the attempt, and the search goes on.</summary>
    Monitor,
}

/// <summary>What an authentication rule does when authentication does not succeed.</summary>
public enum FailureChoice
{
    Reject,
    Drop,

    /// <summary>Go on to the authorization rules, as someone who is not authenticated. Under 802.1X this is Reject.</summary>
    Continue,
}

/// <summary>A rule in an ordered list. The default rule comes last and has no condition.</summary>
public abstract record Rule
{
    public const string DefaultName = "Default";
    public const int MaxPerList = 2000;

    /// <summary>Left empty on a new rule; one is chosen when its list is stored.</summary>
    public Guid Id { get; init; }

    public string Name { get; init; } = "";

    public RuleState State { get; init; }

    public Condition? Condition { get; init; }

    internal virtual IEnumerable<Guid> References => Condition?.References ?? [];

    internal static ValueList<T> Stamp<T>(ValueList<T> rules, ConfigSnapshot config) where T : Rule =>
    [
        .. rules.Select(rule => rule with
        {
            Id = rule.Id == Guid.Empty ? Guid.NewGuid() : rule.Id,
            Condition = rule.Condition?.Resolve(config),
        }),
    ];

    internal static void CheckName(string name, string field, Validator check)
    {
        check.Name(name, field: field);
        check.That(
            name.All(c => char.IsLetterOrDigit(c) || " _-.()".Contains(c)), field,
            "it may hold only letters, digits, spaces and _-.()");
    }

    /// <summary>A problem's field is <c>list/rule name</c>, followed by <c>/part</c> where it concerns one.</summary>
    internal static void Validate(IReadOnlyList<Rule> rules, string list, PolicyStage stage, bool hasDefault, Validator check)
    {
        check.That(rules.Count <= MaxPerList, list, $"a list holds {MaxPerList} rules at most");
        check.That(
            !hasDefault || rules is [.., { Name: DefaultName, Condition: null, State: RuleState.Enabled }],
            list,
            $"the last rule must be the default: named {DefaultName}, enabled and without a condition");
        var names = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var (index, rule) in rules.Index())
        {
            var field = $"{list}/{rule.Name}";
            CheckName(rule.Name, $"{field}/name", check);
            if (!names.Add(rule.Name))
            {
                check.Report(ProblemKind.Duplicate, $"{field}/name", $"a rule named {rule.Name} already exists");
            }

            if (rule.Condition is { } condition)
            {
                ConditionCheck.Run(condition, stage, $"{field}/condition", check);
            }

            check.Required($"{field}/condition", rule.Condition is not null || (hasDefault && index == rules.Count - 1));
            rule.ValidateResult(field, check);
        }
    }

    internal abstract void ValidateResult(string field, Validator check);
}

/// <summary>Chooses where an identity is looked up.</summary>
public sealed record AuthenticationRule : Rule
{
    /// <summary>An <see cref="IdentitySource"/>.</summary>
    public Guid SourceId { get; init; } = IdentitySequence.AllUserStoresId;

    public FailureChoice IfAuthFail { get; init; }

    public FailureChoice IfUserNotFound { get; init; }

    /// <summary>When a directory cannot be asked. Continue acts as Reject: a dead directory admits nobody.</summary>
    public FailureChoice IfProcessFail { get; init; } = FailureChoice.Drop;

    internal override IEnumerable<Guid> References => base.References.Append(SourceId);

    internal override void ValidateResult(string field, Validator check) =>
        check.That(check.Config.Find(SourceId) is IdentitySource, $"{field}/source", $"there is no identity source {SourceId}");
}

/// <summary>Chooses what a login gets. Exceptions are rules of this kind too.</summary>
public sealed record AuthorizationRule : Rule
{
    private const int MaxProfiles = 8;

    /// <summary>Where two set the same thing, the first counts. If one refuses, the login is refused.</summary>
    public ValueList<Guid> ProfileIds { get; init; }

    public Guid? SecurityGroupId { get; init; }

    internal override IEnumerable<Guid> References =>
        base.References.Concat(ProfileIds).Concat(SecurityGroupId is { } group ? [group] : []);

    internal override void ValidateResult(string field, Validator check)
    {
        check.That(ProfileIds.Count <= MaxProfiles, $"{field}/profiles", $"a rule gives {MaxProfiles} profiles at most");
        check.Required($"{field}/profiles", ProfileIds.Count > 0 || SecurityGroupId is not null);
        ProfileIds.ToList().ForEach(id => check.Exists<AuthorizationProfile>($"{field}/profiles", id));
        check.Exists<SecurityGroup>($"{field}/securityGroup", SecurityGroupId);
    }
}
