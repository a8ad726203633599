using System.Text.Json.Nodes;
using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Web.Ers.Model;
using static Limen.Web.PolicyApi.NetworkAccess.PolicyCalls;

namespace Limen.Web.PolicyApi.NetworkAccess;

/// <summary>The rules: the three lists of each policy set, and the global exceptions.</summary>
internal sealed class RuleCalls(PolicyEngine engine) : IOpenApiCalls
{
    private const string SetParameter = "{set}";

    public void Map(OpenApiRoutes routes)
    {
        var (authentication, authorization) = (new AuthenticationResult(), new AuthorizationResult());
        Map(routes, InSet(
            "authentication", authentication, set => set.Authentication, (set, r) => set with { Authentication = r }));
        Map(routes, InSet("authorization", authorization, set => set.Authorization, (set, r) => set with { Authorization = r }));
        Map(routes, InSet("exception", authorization, set => set.Exceptions, (set, r) => set with { Exceptions = r })
            with
        { HasDefault = false });
        Map(routes, new RuleList<AuthorizationRule>(
            $"{PolicySetCalls.Path}/global-exception",
            authorization,
            HasDefault: false,
            (_, config) => GlobalExceptions.Of(config).Rules,
            (_, edit, rules) => edit.Put(GlobalExceptions.Of(edit.Config) with { Rules = rules })));
    }

    private static RuleList<T> InSet<T>(
        string name, IRuleResult<T> result, Func<PolicySet, ValueList<T>> rules, Func<PolicySet, ValueList<T>, PolicySet> with)
        where T : Rule => new(
            $"{PolicySetCalls.Path}/{SetParameter}/{name}",
            result,
            HasDefault: true,
            (call, config) => rules(call.Find<PolicySet>(config, "set")),
            (call, edit, changed) => edit.Put(with(call.Find<PolicySet>(edit.Config, "set"), changed)));

    private void Map<T>(OpenApiRoutes routes, RuleList<T> list) where T : Rule
    {
        var (all, one) = (Root + list.Path, $"{Root}{list.Path}/{{id}}");
        routes.Get(all, call =>
        {
            var config = call.Config;
            return call.EnvelopeAsync(list.Load(call, config).Index().ToArray(rule => Write(call, list, rule.Index, config)));
        });
        routes.Get(one, call =>
        {
            var config = call.Config;
            return call.EnvelopeAsync(Write(call, list, list.RankOf(call, config), config));
        });
        routes.Post(all, call => SaveAsync(call, list, _ => null));
        routes.Put(one, call => SaveAsync(call, list, config => list.RankOf(call, config)));
        routes.Delete(one, call => call.RemoveAsync(edit => Delete(call, list, edit)));
        routes.Post($"{all}/reset-hitcount", call =>
            RankedEntry.ResetHitsAsync(call, engine.Hits, list.Load(call, call.Config).Select(rule => rule.Id)));
    }

    private Task SaveAsync<T>(OpenApiCall call, RuleList<T> list, Func<ConfigSnapshot, int?> locate) where T : Rule =>
        call.SaveAsync(
            (sent, edit, mistakes) =>
            {
                var (rules, position) = (list.Load(call, edit.Config), locate(edit.Config));
                var own = sent.Member("rule") as JsonObject ?? throw OpenApiCall.Invalid(Mistakes.MissingTitle(["rule"]));
                var entry = RankedEntry.Read(own, edit, mistakes, "rule.");
                var rule = list.Result.Read(sent, edit, mistakes) with
                {
                    Id = position is { } old ? rules[old].Id : Guid.NewGuid(),
                    Name = entry.Name,
                    State = entry.State,
                    Condition = entry.Condition,
                };
                list.Store(call, edit, [.. entry.Place(rules, rule, position, list.HasDefault, mistakes)]);
                return rule.Id;
            },
            (id, config) => Write(call, list, list.Load(call, config).ToList().FindIndex(rule => rule.Id == id), config));

    private static Guid Delete<T>(OpenApiCall call, RuleList<T> list, ConfigEdit edit) where T : Rule
    {
        var (rules, rank) = (list.Load(call, edit.Config), list.RankOf(call, edit.Config));
        if (list.HasDefault && rank == rules.Count - 1)
        {
            throw OpenApiCall.Invalid("Attempted to delete default rule");
        }

        list.Store(call, edit, [.. rules.Where((_, index) => index != rank)]);
        return rules[rank].Id;
    }

    private JsonObject Write<T>(OpenApiCall call, RuleList<T> list, int rank, ConfigSnapshot config) where T : Rule
    {
        var rules = list.Load(call, config);
        var rule = rules[rank];
        var entry = new RankedEntry(rule.Name, rule.State, rule.Condition, rank, list.HasDefault && rank == rules.Count - 1);
        var json = list.Result.Write(rule, config);
        json.Insert(0, "rule", entry.Write(rule.Id, engine.Hits, config));
        json["link"] = call.Link($"{list.Path.Replace(SetParameter, (string?)call.Http.Request.RouteValues["set"])}/{rule.Id}");
        return json;
    }

    /// <summary>One kind of list, and how to reach the one that a request's path names.</summary>
    private sealed record RuleList<T>(
        string Path,
        IRuleResult<T> Result,
        bool HasDefault,
        Func<OpenApiCall, ConfigSnapshot, ValueList<T>> Load,
        Action<OpenApiCall, ConfigEdit, ValueList<T>> Store) where T : Rule
    {
        public int RankOf(OpenApiCall call, ConfigSnapshot config) =>
            Guid.TryParse(call.Segment("id"), out var id)
            && Load(call, config).ToList().FindIndex(rule => rule.Id == id) is >= 0 and var rank
                ? rank
                : throw OpenApiCall.NotFound($"rule with the id '{call.Segment("id")}' in this list");
    }
}
