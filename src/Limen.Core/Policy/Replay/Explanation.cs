using Limen.Core.Attempts;
using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>A test that kept a rule from matching, and the values that its attribute had.</summary>
public sealed record FailedTest(Condition Test, IReadOnlyList<string> Actual);

/// <summary>A policy set or a rule that a login was put to. It matched if nothing failed.</summary>
/// <param name="List">Policy sets, Authentication, Exceptions, Global exceptions, Authorization or Quarantine.</param>
/// <param name="Name">Its name.</param>
/// <param name="State">A monitored one does not decide even if it matches.</param>
/// <param name="Failed">For an AND the first test that failed, and for an OR each alternative's.</param>
public sealed record TriedRule(string List, string Name, RuleState State, IReadOnlyList<FailedTest> Failed)
{
    /// <summary>It matched, but the endpoint's quarantine came first.</summary>
    public bool Overruled { get; init; }

    public bool Decided => Failed.Count == 0 && State == RuleState.Enabled && !Overruled;
}

/// <summary>
/// Works out each rule that a login was put to. An attempt records the values that the policy read and the policy's revision,
/// which is the same knowledge at a hundredth of the size.
/// </summary>
public sealed class Explanation
{
    private readonly ConfigSnapshot _config;
    private readonly Facts _facts;
    private readonly List<TriedRule> _tried = [];

    private Explanation(ConfigSnapshot config, Facts facts) => (_config, _facts) = (config, facts);

    /// <param name="then">The policy as it was when the login was decided.</param>
    /// <param name="attempt">The login, in full.</param>
    /// <param name="zone">The server's time zone.</param>
    public static IReadOnlyList<TriedRule> Of(ConfigSnapshot then, Attempt attempt, TimeZoneInfo zone)
    {
        if (!Replay.IsPossible(attempt))
        {
            return [];
        }

        var at = TimeZoneInfo.ConvertTime(new DateTimeOffset(attempt.At), zone);
        var facts = new Facts(then, Replay.RequestOf(attempt), at) { Evidence = attempt.Evidence, IsRecorded = true };
        var walk = new Explanation(then, facts);
        var set = PolicySet.InOrder(then).First(set => walk.Try("Policy sets", set.Name, set.State, set.Condition));
        if (attempt.Verdict.AuthenticationRule is not null)
        {
            walk.TryAll("Authentication", set.Authentication);
        }

        _ = attempt.Verdict.AuthorizationRule is null || walk.TryAll("Exceptions", set.Exceptions)
            || walk.TryAll("Global exceptions", GlobalExceptions.Of(then).Rules)
            || walk.TryAll("Authorization", set.Authorization);
        var quarantine = then.Policy.Quarantine.Name;
        if (attempt.Verdict.AuthorizationRule == quarantine && walk._tried[^1].Name != quarantine)
        {
            walk._tried[^1] = walk._tried[^1] with { Overruled = true };
            walk._tried.Add(new("Quarantine", quarantine, RuleState.Enabled, []));
        }

        return walk._tried;
    }

    private bool TryAll(string list, IEnumerable<Rule> rules) =>
        rules.Any(rule => Try(list, rule.Name, rule.State, rule.Condition));

    private bool Try(string list, string name, RuleState state, Condition? condition)
    {
        if (state == RuleState.Disabled)
        {
            return false;
        }

        _tried.Add(new(list, name, state, condition is null ? [] : [.. Failures(condition, negated: false)]));
        return _tried[^1].Decided;
    }

    /// <summary>Why the condition, or its opposite, does not hold; nothing if it does.</summary>
    private IEnumerable<FailedTest> Failures(Condition condition, bool negated)
    {
        if (_config.Policy.Holds(condition, _facts) != negated)
        {
            return [];
        }

        negated ^= condition.Negate;
        switch (condition.Resolve(_config))
        {
            case ConditionReference reference:
                return Failures(_config.All<LibraryCondition>().Find(reference.Id)!.Condition, negated);
            case ConditionBlock block:
                var failing = block.Children.Select(child => Failures(child, negated).ToList()).Where(tests => tests.Count > 0);
                return (block is AllOf != negated ? failing.Take(1) : failing).SelectMany(tests => tests);
            case AttributeCondition test:
                var actual = _facts.ValuesOf(_config.Attributes.Find(test.Dictionary, test.Attribute)!);
                return [new(test with { Negate = negated }, [.. actual.Distinct()])];
            case var time:
                return [new(time with { Negate = negated }, [$"{_facts.Clock:dddd yyyy-MM-dd HH:mm}"])];
        }
    }
}
