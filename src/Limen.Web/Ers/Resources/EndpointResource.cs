using System.Text.Json.Nodes;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Profiling;
using Limen.Web.Ers.Model;
using static Limen.Web.Ers.Model.ErsField;

namespace Limen.Web.Ers.Resources;

internal sealed class EndpointResource : Resource<Endpoint>
{
    private const string Custom = "customAttributes";

    public override string Path => "endpoint";

    public override string JsonRoot => "ERSEndPoint";

    public override int MinorVersion => 2;

    public override bool IsLegacy => true;

    public override string Summary => "A device on the network, known by its MAC. MAB admits it because it is listed.";

    public override WriteMode PutMode => WriteMode.Merge;

    public override bool TakesBulk => true;

    public override bool RowsAlwaysDescribed => false;

    public override int DuplicateStatus => 500;

    public override IReadOnlyList<ErsField> Fields { get; } =
    [
        Group(Custom, "The map is nested twice.",
            Map(Custom, "Merged by key. An empty value unsets; a new key is declared as text.")),
        Text("groupId", "Its endpoint group. Default: Unknown."),
        Text("identityStore", "Where the portal user is kept.") with { Inert = true, Default = "" },
        Text("identityStoreId", "That store's id.") with { Inert = true, Default = "" },
        Text("mac", "In any common spelling.") with { Required = true },
        Group("mdmAttributes", "Facts from a device manager.") with { Inert = true, Open = true, Modern = true },
        Text("portalUser", "The user who registered it.") with { Default = "" },
        Text("profileId", "Its profile.") with { Default = "" },
        Boolean("staticGroupAssignment", false, "Whether an operator chose the group."),
        Boolean("staticGroupAssignmentDefined", true) with { ReadOnly = true, Modern = true },
        Boolean("staticProfileAssignment", false, "Whether an operator chose the profile."),
        Boolean("staticProfileAssignmentDefined", true) with { ReadOnly = true, Modern = true },
    ];

    public override IReadOnlyList<ErsAction> Actions => EndpointActions.All;

    public override string Example => """
        {"description":"Lobby printer","mac":"02:00:5E:10:00:01",
         "groupId":"aa13bb40-8bff-11e6-996c-525400b48521","staticGroupAssignment":true}
        """;

    protected override ErsField NameField => Text("name", "The MAC.") with { ReadOnly = true };

    protected override FilterKey NameKey =>
        base.NameKey with { Type = KeyType.Mac, Canonical = text => MacAddress.ParseOrNull(text)?.ToString() ?? text };

    protected override IEnumerable<FilterKey> OwnFilterKeys =>
    [
        NameKey with { Name = "mac" },
        Key("groupId", endpoint => endpoint.GroupId.ToString()) with { Target = IdOf<EndpointGroup> },
        Key("profileId", endpoint => endpoint.ProfileId?.ToString()) with { Target = IdOf<EndpointProfile> },
        Key("profile",
            (endpoint, config) => [endpoint.ProfileId is { } id ? config.All<EndpointProfile>().Find(id)?.Name : null]) with
        {
            Target = (name, config) => config.All<EndpointProfile>().Find(name)?.Id,
        },
        Key("logicalProfileName", (endpoint, config) =>
            endpoint.ProfileId is { } id && config.All<EndpointProfile>().Find(id) is { } profile
                ? config.All<LogicalProfile>().Where(logical => logical.Holds(profile, config)).Select(logical => logical.Name)
                : []),
        Key("portalUser", endpoint => endpoint.PortalUser),
        Key("staticGroupAssignment", endpoint => endpoint.StaticGroup ? "true" : "false"),
        Key("staticProfileAssignment", endpoint => endpoint.StaticProfile ? "true" : "false"),
    ];

    public override string DuplicateTitle(string name) => $"Unable to create the endpoint. {name} already exists.";

    // Some clients nest the map only once.
    protected override JsonObject Prepare(JsonObject sent) =>
        sent[Custom] is JsonObject { Count: > 0 } flat && !flat.ContainsKey(Custom)
        ? Documents.Merge(sent, new() { [Custom] = new JsonObject { [Custom] = flat.DeepClone() } })
        : sent;

    protected override JsonObject Write(Endpoint entity, ConfigSnapshot config)
    {
        var declared = config.All<CustomField>();
        return new()
        {
            [Custom] = declared.Count == 0 ? null : new JsonObject
            {
                [Custom] = new JsonObject(declared.Select(attribute => KeyValuePair.Create(
                    attribute.Name, (JsonNode?)(entity.CustomValues.FirstOrDefault(custom => custom.AttributeId == attribute.Id)
                        .Value ?? "")))),
            },
            ["groupId"] = entity.GroupId.ToString(),
            ["mac"] = entity.Name,
            ["portalUser"] = entity.PortalUser,
            ["profileId"] = entity.ProfileId?.ToString(),
            ["staticGroupAssignment"] = entity.StaticGroup,
            ["staticProfileAssignment"] = entity.StaticProfile,
        };
    }

    protected override Endpoint Read(Submission submission, Endpoint? existing)
    {
        var (document, given, edit, mistakes) = submission;
        if (!MacAddress.TryParse(document.Text("mac"), out var mac))
        {
            mistakes.Add("mac", "it must be twelve hex digits, such as 02:00:5E:10:00:01");
        }

        // Moving an endpoint to a group without saying more means that it shall stay there.
        var movesGroup = existing is not null && given.Text("groupId") is not null && !given.ContainsKey("staticGroupAssignment");
        var endpoint = (existing ?? new()) with
        {
            Mac = mac,
            GroupId = submission.Id("groupId") ?? EndpointGroup.UnknownId,
            StaticGroup = movesGroup || document.Flag("staticGroupAssignment"),
            ProfileId = submission.Id("profileId"),
            StaticProfile = document.Flag("staticProfileAssignment"),
            PortalUser = document.Text("portalUser"),
        };
        return (given[Custom]?[Custom]?.AsObject() ?? [])
            .Aggregate(endpoint, (result, custom) => result.WithCustomValue(custom.Key, (string)custom.Value!, edit));
    }

    private static Guid? IdOf<T>(string text, ConfigSnapshot config) where T : Entity =>
        Guid.TryParseExact(text, "D", out var id) ? config.All<T>().Find(id)?.Id : null;
}
