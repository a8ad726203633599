using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Web.Console.Shell;

namespace Limen.Web.Console.Policies;

/// <summary>A row of a list of policy sets or rules.</summary>
/// <param name="Id">The set's or the rule's.</param>
/// <param name="Name">Likewise.</param>
/// <param name="State">Likewise.</param>
/// <param name="Url">Where its name leads, if anywhere.</param>
/// <param name="Condition">As text; null for the default.</param>
/// <param name="Result">What it chooses.</param>
/// <param name="Warning">Why it can never match.</param>
public sealed record PolicyRow(
    Guid Id, string Name, RuleState State, string? Url, string? Condition, string Result, string? Warning);

/// <summary>A page that shows the policy with the sign-in's draft in it.</summary>
public abstract class PolicyView : View
{
    internal Workbench Bench => field ??= Visit.Service<PolicyDrafts>().Open(Visit);

    protected ConfigSnapshot Drafted => Bench.Config;

    private ILookup<(Guid, string), string> Warnings =>
        field ??= ShadowedRules.In(Drafted).ToLookup(warning => (warning.Entity.Id, warning.Field), warning => warning.Message);

    protected string? TextOf(Condition? condition) => condition is null ? null : ConditionText.Format(condition, Drafted);

    protected PolicyRow RowOf(PolicySet set) => new(
        set.Id, set.Name, set.State, $"/policy/{set.Id}", TextOf(set.Condition), NameOf(set.AllowedProtocolsId),
        Warnings[(set.Id, "condition")].FirstOrDefault());

    protected IReadOnlyList<PolicyRow> RowsOf(RuleBook book) =>
    [
        .. book.Rules.Select(rule => new PolicyRow(
            rule.Id, rule.Name, rule.State, Visit.May(Need.Edit) ? $"{book.Url}/{rule.Id}" : null, TextOf(rule.Condition),
            string.Join(", ", ResultOf(rule)), Warnings[(book.Owner.Id, $"{book.Key}/{rule.Name}")].FirstOrDefault())),
    ];

    private string NameOf(Guid id) => Drafted.Find(id)!.Name;

    private IEnumerable<string> ResultOf(Rule rule) => rule switch
    {
        AuthenticationRule lookup =>
        [
            NameOf(lookup.SourceId),
            .. Unusual(lookup.IfUserNotFound, FailureChoice.Reject, "not found"),
            .. Unusual(lookup.IfAuthFail, FailureChoice.Reject, "it fails"),
            .. Unusual(lookup.IfProcessFail, FailureChoice.Drop, "unreachable"),
        ],
        AuthorizationRule { SecurityGroupId: { } tag } grant => [.. grant.ProfileIds.Select(NameOf), $"tag {NameOf(tag)}"],
        _ => ((AuthorizationRule)rule).ProfileIds.Select(NameOf),
    };

    private static string[] Unusual(FailureChoice choice, FailureChoice usual, string when) =>
        choice == usual ? [] : [$"{ConfigDifference.NameOf(choice)} if {when}"];
}
