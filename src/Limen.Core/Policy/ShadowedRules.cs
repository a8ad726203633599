using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>
/// Finds rules that can never decide, where that is easy to prove: the rule demands all that an earlier one demands, or all
/// that one of its alternatives does.
/// </summary>
public static class ShadowedRules
{
    /// <summary>One warning for each such policy set or rule, with fields as in validation.</summary>
    public static IEnumerable<Problem> In(ConfigSnapshot config)
    {
        var (sets, global) = (PolicySet.InOrder(config), GlobalExceptions.Of(config));
        return
        [
            .. Find(sets.Select(set => new Item(set, "condition", set.Name, set.State, set.Condition)), config),
            .. Find(Items(global, "exceptions", global.Rules), config),
            .. sets.SelectMany(set => Find(Items(set, "authentication", set.Authentication), config)),
            .. sets.SelectMany(set => Find(
                [.. Items(set, "exceptions", set.Exceptions), .. Items(global, "exceptions", global.Rules),
                    .. Items(set, "authorization", set.Authorization)],
                config).Where(warning => warning.Entity.Id == set.Id)),
        ];
    }

    private static IEnumerable<Item> Items(Entity owner, string list, IEnumerable<Rule> rules) =>
        rules.Select(rule => new Item(owner, $"{list}/{rule.Name}", rule.Name, rule.State, rule.Condition));

    private static IEnumerable<Problem> Find(IEnumerable<Item> items, ConfigSnapshot config)
    {
        var earlier = new List<(string Name, Condition Condition)>();
        foreach (var item in items.Where(item => item is { State: not RuleState.Disabled, Condition: not null }))
        {
            var condition = Plain(item.Condition!, config);
            if (earlier.Find(other => Implies(condition, other.Condition)).Name is { } name)
            {
                yield return new(item.Owner, ProblemKind.Invalid, item.Field,
                    $"it can never match, because '{name}' comes first and covers it");
            }
            else if (item.State == RuleState.Enabled)
            {
                earlier.Add((item.Name, condition));
            }
        }
    }

    /// <summary>With references written out and one spelling, so that equal tests are equal records.</summary>
    private static Condition Plain(Condition condition, ConfigSnapshot config) => condition switch
    {
        ConditionReference reference when Plain(
            config.All<LibraryCondition>().Find(reference.Id)!.Condition, config) is var inner =>
            inner with { Negate = inner.Negate != reference.Negate },
        ConditionBlock block => block with { Children = [.. block.Children.Select(child => Plain(child, config))] },
        AttributeCondition when condition.Resolve(config) is AttributeCondition { Operator: not "matches" } test =>
            test with { Value = test.Value.ToUpperInvariant() },
        _ => condition.Resolve(config),
    };

    private static bool Implies(Condition narrow, Condition wide) => (narrow, wide) switch
    {
        _ when narrow == wide || (wide is AnyOf { Negate: false } any && any.Children.Contains(narrow)) => true,
        (AnyOf { Negate: false } any, _) => any.Children.All(child => Implies(child, wide)),
        (_, AllOf { Negate: false } all) => all.Children.All(child => Implies(narrow, child)),
        (AllOf { Negate: false } all, _) => all.Children.Any(child => Implies(child, wide)),
        (_, AnyOf { Negate: false } any) => any.Children.Any(child => Implies(narrow, child)),
        _ => false,
    };

    private sealed record Item(Entity Owner, string Field, string Name, RuleState State, Condition? Condition);
}
