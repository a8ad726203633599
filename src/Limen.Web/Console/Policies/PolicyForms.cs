using Limen.Core;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Web.Console.Shell;

namespace Limen.Web.Console.Policies;

/// <summary>Turns what the policy's forms post into edits.</summary>
internal static class PolicyForms
{
    private static readonly string[] Fields =
        ["name", "description", "condition", "allowedProtocols", "source", "profiles", "securityGroup"];

    public static IEnumerable<(string, string)> Choices<T>() where T : struct, Enum =>
        Enum.GetValues<T>().Select(choice => ($"{choice}", $"{choice}"));

    public static IEnumerable<(string, string)> Choices(IEnumerable<Entity> entities) =>
        entities.Select(entity => ($"{entity.Id}", entity.Name));

    /// <summary>The policy set that the address names; null for a new one.</summary>
    public static PolicySet? SetOf(Visit visit, ConfigSnapshot config) => Guid.TryParse(visit.Segment("id"), out var id)
        ? config.All<PolicySet>().Find(id) ?? throw RefusalException.NotFound("such policy set")
        : null;

    /// <summary>The field of the form that a problem concerns, if it is about the set or the rule that was posted.</summary>
    public static string FieldOf(Visit visit, Problem problem)
    {
        var prefix = visit.Segment("list") is { Length: > 0 } list ? $"{list}/{NameOf(visit)}/" : "";
        return problem is { Kind: ProblemKind.Duplicate } ? "name"
            : Fields.FirstOrDefault(field => problem.Field.Equals(prefix + field, StringComparison.OrdinalIgnoreCase)) ?? "";
    }

    public static PolicySet PutSet(Visit visit, ConfigEdit edit, Workbench bench)
    {
        var old = SetOf(visit, edit.Config);
        var set = (old ?? new() { Rank = edit.Config.All<PolicySet>().Max(other => other.Rank) + 1 }) with
        {
            Name = NameOf(visit),
            Description = visit.Field("description"),
            State = Choice<RuleState>(visit, "state"),
            Condition = ConditionOf(visit, edit.Config),
            AllowedProtocolsId = IdOf(visit.Field("allowedProtocols")),
        };
        if (old is not null)
        {
            visit.CheckVersion(bench.Stored(old.Id)!);
        }

        return edit.Put(set);
    }

    public static void PutRule(Visit visit, ConfigEdit edit, Workbench bench)
    {
        var book = RuleBook.Of(visit, edit.Config);
        var (old, rules) = (book.RuleOf(visit), book.Rules.ToList());
        var rule = ResultOf(visit, book) with
        {
            Id = old?.Id ?? Guid.Empty,
            Name = NameOf(visit),
            State = Choice<RuleState>(visit, "state"),
            Condition = ConditionOf(visit, edit.Config),
        };
        if (old is null)
        {
            var next = rules.FindIndex(other => $"{other.Id}" == visit.Field("before"));
            rules.Insert(next >= 0 ? next : rules.Count - (book.HasDefault ? 1 : 0), rule);
        }
        else
        {
            visit.CheckVersion(bench.Stored(book.Owner.Id)!);
            rules[rules.IndexOf(old)] = rule;
        }

        edit.Put(book.With(rules));
    }

    public static void ArrangeSets(Visit visit, ConfigEdit edit)
    {
        var before = PolicySet.InOrder(edit.Config);
        var after = Arrange(visit, before, hasDefault: true, set => set.Id, (set, state) => set with { State = state });
        before.ExceptBy(after.Select(set => set.Id), set => set.Id).ToList().ForEach(edit.Delete);
        PolicySet.Arrange(after, edit);
    }

    public static void ArrangeRules(Visit visit, ConfigEdit edit)
    {
        var book = RuleBook.Of(visit, edit.Config);
        edit.Put(book.With(
            Arrange(visit, book.Rules, book.HasDefault, rule => rule.Id, (rule, state) => rule with { State = state })));
    }

    /// <summary>Does what a row's button says: its value is a verb, a colon and the row's id.</summary>
    private static List<T> Arrange<T>(
        Visit visit, IEnumerable<T> rows, bool hasDefault, Func<T, Guid> idOf, Func<T, RuleState, T> withState)
    {
        var (list, button) = (rows.ToList(), (visit.Field("do") ?? "").Split(':'));
        var (at, movable) = (list.FindIndex(row => $"{idOf(row)}" == button[^1]), list.Count - (hasDefault ? 1 : 0));
        if (at < 0 || at >= movable)
        {
            throw new OperatorException(at < 0 ? "That entry is no longer there." : "The default stays last, and enabled.");
        }

        switch (button[0])
        {
            case "up" or "down":
                var to = Math.Clamp(at + (button[0] == "up" ? -1 : 1), 0, movable - 1);
                (list[at], list[to]) = (list[to], list[at]);
                break;
            case "enable" or "disable":
                list[at] = withState(list[at], button[0] == "enable" ? RuleState.Enabled : RuleState.Disabled);
                break;
            case "delete":
                list.RemoveAt(at);
                break;
            default:
                throw new OperatorException("The form does not say what to do.");
        }

        return list;
    }

    private static Rule ResultOf(Visit visit, RuleBook book) => book.Key == RuleBook.Authentication
        ? new AuthenticationRule
        {
            SourceId = IdOf(visit.Field("source")),
            IfUserNotFound = Choice<FailureChoice>(visit, "ifUserNotFound"),
            IfAuthFail = Choice<FailureChoice>(visit, "ifAuthFail"),
            IfProcessFail = Choice<FailureChoice>(visit, "ifProcessFail"),
        }
        : new AuthorizationRule
        {
            ProfileIds = [.. visit.Form!["profiles"].Select(IdOf).Distinct()],
            SecurityGroupId = visit.Field("securityGroup") is { } group ? IdOf(group) : null,
        };

    private static Condition? ConditionOf(Visit visit, ConfigSnapshot config)
    {
        try
        {
            return visit.Field("condition") is { } text && !string.IsNullOrWhiteSpace(text)
                ? ConditionText.Parse(text, config) : null;
        }
        catch (ConditionTextException mistake)
        {
            visit.Mistakes.Add(("condition", mistake.Message));
            return null;
        }
    }

    private static string NameOf(Visit visit) => visit.Field("name")?.Trim() ?? "";

    /// <summary>Anything else gives an id that nothing has, which validation reports.</summary>
    private static Guid IdOf(string? text) => Guid.TryParse(text, out var id) ? id : Guid.Empty;

    private static T Choice<T>(Visit visit, string field) where T : struct, Enum
    {
        if (visit.Field(field) is not { } text)
        {
            return default;
        }

        if (Enum.GetNames<T>().Contains(text))
        {
            return Enum.Parse<T>(text);
        }

        visit.Mistakes.Add((field, $"it must be one of {string.Join(", ", Enum.GetNames<T>())}"));
        return default;
    }
}
