using System.Text.Json.Nodes;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Web.Ers.Model;
using static Limen.Web.PolicyApi.NetworkAccess.PolicyCalls;

namespace Limen.Web.PolicyApi.NetworkAccess;

/// <summary><c>policy-set</c>: the sets, without their rules.</summary>
internal sealed class PolicySetCalls(PolicyEngine engine) : IOpenApiCalls
{
    public const string Path = "policy-set";

    private static readonly ErsField Fields =
        Shape(ErsField.Text("description"), Needed("serviceName"), ErsField.Boolean("isProxy", false));

    public void Map(OpenApiRoutes routes)
    {
        const string All = Root + Path, One = All + "/{id}";
        routes.Get(All, call => ListAsync(call, call.Config));
        routes.Get(One, call => GetAsync(call, call.Config));
        routes.Post(All, call => SaveAsync(call, _ => new() { Id = Guid.CreateVersion7() }));
        routes.Put(One, call => SaveAsync(call, config => call.Find<PolicySet>(config)));
        routes.Delete(One, call => call.RemoveAsync(edit => call.Find<PolicySet>(edit.Config) is { IsDefault: false } set
            ? edit.Remove(set)
            : throw OpenApiCall.Invalid("Attempted to delete default policy set")));
        routes.Post($"{All}/reset-hitcount", call =>
            RankedEntry.ResetHitsAsync(call, engine.Hits, call.Config.All<PolicySet>().Select(set => set.Id)));
    }

    private Task ListAsync(OpenApiCall call, ConfigSnapshot config) =>
        call.EnvelopeAsync(PolicySet.InOrder(config).Index().ToArray(set => Write(call, set.Item, set.Index, config)));

    private Task GetAsync(OpenApiCall call, ConfigSnapshot config) =>
        call.EnvelopeAsync(Write(call, call.Find<PolicySet>(config).Id, config));

    private Task SaveAsync(OpenApiCall call, Func<ConfigSnapshot, PolicySet> start) => call.SaveAsync(
        (sent, edit, mistakes) => Put(start(edit.Config), sent, edit, mistakes), (id, config) => Write(call, id, config));

    private static Guid Put(PolicySet old, JsonObject sent, ConfigEdit edit, Mistakes mistakes)
    {
        var (entry, own) = (RankedEntry.Read(sent, edit, mistakes), Read(sent, Fields, edit, mistakes));
        if (own.Document.Flag("isProxy"))
        {
            mistakes.Add("isProxy", "Limen does not pass requests on to other RADIUS servers");
        }

        var set = old with
        {
            Name = entry.Name,
            Description = own.Document.Text("description"),
            State = entry.State,
            Condition = entry.Condition,
            AllowedProtocolsId = own.Named<AllowedProtocols>("serviceName", own.Document.Text("serviceName"))
                ?? AllowedProtocols.DefaultId,
        };
        var sets = PolicySet.InOrder(edit.Config);
        PolicySet.Arrange(entry.Place(sets, set, RankOf(set.Id, sets), hasDefault: true, mistakes), edit);
        return set.Id;
    }

    private static int? RankOf(Guid id, IEnumerable<PolicySet> sets) =>
        sets.ToList().FindIndex(set => set.Id == id) is >= 0 and var rank ? rank : null;

    private JsonObject Write(OpenApiCall call, Guid id, ConfigSnapshot config) =>
        Write(call, config.All<PolicySet>().Find(id)!, RankOf(id, PolicySet.InOrder(config)), config);

    private JsonObject Write(OpenApiCall call, PolicySet set, int? rank, ConfigSnapshot config)
    {
        var json = new RankedEntry(set.Name, set.State, set.Condition, rank, set.IsDefault).Write(set.Id, engine.Hits, config);
        json["description"] = set.Description;
        json["serviceName"] = config.Find(set.AllowedProtocolsId)!.Name;
        json["isProxy"] = false;
        json["link"] = call.Link($"{Path}/{set.Id}");
        return json;
    }
}
