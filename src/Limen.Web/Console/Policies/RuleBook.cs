using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Web.Console.Shell;

namespace Limen.Web.Console.Policies;

/// <summary>One list of rules, of a policy set or of the global exceptions.</summary>
/// <param name="Owner">The object that holds it.</param>
/// <param name="Key">Its name in addresses and in problems.</param>
public sealed record RuleBook(Entity Owner, string Key)
{
    public const string Authentication = "authentication", Exceptions = "exceptions", Authorization = "authorization";

    public IReadOnlyList<Rule> Rules => (Owner, Key) switch
    {
        (GlobalExceptions global, Exceptions) => global.Rules,
        (PolicySet set, Authentication) => set.Authentication,
        (PolicySet set, Exceptions) => set.Exceptions,
        (PolicySet set, Authorization) => set.Authorization,
        _ => throw RefusalException.NotFound("such list of rules"),
    };

    public bool HasDefault => Key != Exceptions;

    public PolicyStage Stage => Key == Authentication ? PolicyStage.Authentication : PolicyStage.Authorization;

    public string Noun => Owner is GlobalExceptions ? "global exception" : Key == Exceptions ? "exception" : $"{Key} rule";

    public string Url => $"/policy/{Owner.Id}/{Key}";

    /// <summary>The page that shows it.</summary>
    public (string Label, string Url) Page => Owner is PolicySet ? (Owner.Name, $"/policy/{Owner.Id}") : ("Policy", "/policy");

    /// <summary>The list that the address names.</summary>
    public static RuleBook Of(Visit visit, ConfigSnapshot config) => new(
        config.Find(Guid.Parse(visit.Segment("id"))) ?? throw RefusalException.NotFound("such policy set"),
            visit.Segment("list"));

    /// <summary>The rule that the address names; null for a new one.</summary>
    public Rule? RuleOf(Visit visit) => visit.Segment("rule") is var id && id == "new"
        ? null
        : Rules.FirstOrDefault(rule => $"{rule.Id}" == id) ?? throw RefusalException.NotFound("such rule");

    public bool IsDefault(Rule? rule) => HasDefault && rule?.Id == Rules[^1].Id;

    public Entity With(IEnumerable<Rule> rules) => (Owner, Key) switch
    {
        (PolicySet set, Authentication) => set with { Authentication = [.. rules.Cast<AuthenticationRule>()] },
        (PolicySet set, Exceptions) => set with { Exceptions = [.. rules.Cast<AuthorizationRule>()] },
        (PolicySet set, _) => set with { Authorization = [.. rules.Cast<AuthorizationRule>()] },
        _ => (GlobalExceptions)Owner with { Rules = [.. rules.Cast<AuthorizationRule>()] },
    };
}
