using System.Text.Json.Nodes;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Web.Ers.Model;
using static Limen.Web.Ers.Model.ErsField;

namespace Limen.Web.Ers.Resources;

internal sealed class EndpointGroupResource : Resource<EndpointGroup>
{
    public override string Path => "endpointgroup";

    public override string JsonRoot => "EndPointGroup";

    public override int MinorVersion => 1;

    public override bool IsLegacy => true;

    public override string Summary => "A group of endpoints. Groups form a tree, and an endpoint is in exactly one.";

    public override IReadOnlyList<ErsField> Fields { get; } =
    [
        Text("parentId", "The group above it.") with { Modern = true },
        Boolean("systemDefined", false, "Whether it is built in.") with { ReadOnly = true },
    ];

    public override string Example => """{"name":"Printers","description":"Office printers"}""";

    // Older clients ask for the block list by the name that it used to have.
    protected override FilterKey NameKey =>
        base.NameKey
            with
        { Canonical = name => name.Equals("Blacklist", StringComparison.OrdinalIgnoreCase) ? "Blocked List" : name };

    public override Entity? FindByName(ConfigSnapshot config, string name) =>
        config.All(Kind).Find(name) ?? base.FindByName(config, name);

    protected override JsonObject Write(EndpointGroup entity, ConfigSnapshot config) =>
        new() { ["parentId"] = entity.ParentId?.ToString(), ["systemDefined"] = BuiltIns.Contains(entity.Id) };

    protected override EndpointGroup Read(Submission submission, EndpointGroup? existing) =>
        new() { Name = submission.Name, ParentId = submission.Id("parentId") };
}
