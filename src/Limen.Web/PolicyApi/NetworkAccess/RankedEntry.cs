using System.Text.Json.Nodes;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Web.Ers.Model;
using static Limen.Web.PolicyApi.NetworkAccess.PolicyCalls;

namespace Limen.Web.PolicyApi.NetworkAccess;

/// <summary>What policy sets and rules have in common. A rank is a position in the list, from 0, with the default last.</summary>
internal sealed record RankedEntry(string Name, RuleState State, Condition? Condition, int? Rank, bool IsDefault)
{
    /// <summary>In the order of <see cref="RuleState"/>.</summary>
    private static readonly string[] States = ["enabled", "disabled", "monitor"];

    private static readonly ErsField Fields = Shape(
        ErsField.Text("name"),
        ErsField.Boolean("default", false),
        ErsField.Integer("rank", 0, int.MaxValue),
        ErsField.Choice("state", States) with { Default = States[0] });

    public static RankedEntry Read(JsonObject sent, ConfigEdit edit, Mistakes mistakes, string prefix = "")
    {
        var document = PolicyCalls.Read(sent, Fields, edit, mistakes, prefix).Document;
        return new(
            document.Text("name") ?? "",
            (RuleState)Array.IndexOf(States, document.Text("state")),
            sent.Member("condition") is { } condition and not JsonObject { Count: 0 }
                ? new ConditionReader(edit, mistakes).Read(condition, $"{prefix}condition")
                : null,
            document.Number("rank"),
            document.Flag("default"));
    }

    public static Task ResetHitsAsync(OpenApiCall call, RuleHits hits, IEnumerable<Guid> ids)
    {
        ids.ToList().ForEach(hits.Reset);
        return call.AnswerAsync(new JsonObject { ["message"] = "The hit counts were reset." });
    }

    public JsonObject Write(Guid id, RuleHits hits, ConfigSnapshot config) => new()
    {
        ["default"] = IsDefault,
        ["id"] = id,
        ["name"] = Name,
        ["hitCounts"] = hits[id],
        ["rank"] = Rank,
        ["state"] = States[(int)State],
        ["condition"] = Condition is null ? null : ConditionWriter.Write(Condition, config),
    };

    /// <summary>Puts <paramref name="item"/> into the list at this entry's rank.</summary>
    /// <param name="list">As it is.</param>
    /// <param name="item">What was made of this entry.</param>
    /// <param name="position">That of the item which it replaces; null for a new one.</param>
    /// <param name="hasDefault">Whether the list ends with a default.</param>
    /// <param name="mistakes">Takes any attempt to make a default, or to change more than its result.</param>
    public List<T> Place<T>(IEnumerable<T> list, T item, int? position, bool hasDefault, Mistakes mistakes)
    {
        var result = list.ToList();
        if (hasDefault && position == result.Count - 1)
        {
            if (this is not { Name: Rule.DefaultName, State: RuleState.Enabled, Condition: null }
                || (Rank ?? position) != position)
            {
                mistakes.Add("default", "the default cannot be renamed, moved, disabled or given a condition");
                return result;
            }

            result[^1] = item;
            return result;
        }

        if (IsDefault)
        {
            mistakes.Add("default", "nothing can be made a default; to change what a default gives, PUT it");
        }

        if (position is { } old)
        {
            result.RemoveAt(old);
        }

        result.Insert(Math.Min(Rank ?? position ?? 0, hasDefault ? result.Count - 1 : result.Count), item);
        return result;
    }
}
