using System.Text.Json.Nodes;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Web.Ers.Model;
using static Limen.Web.Ers.Model.ErsField;

namespace Limen.Web.Ers.Resources;

internal sealed class IdentityGroupResource : Resource<UserGroup>
{
    private const string Root = "NAC Group:NAC:IdentityGroups";

    public override string Path => "identitygroup";

    public override string JsonRoot => "IdentityGroup";

    public override int MinorVersion => 1;

    public override bool IsLegacy => true;

    public override string Summary => "A group of internal users. A user may be in several.";

    public override IReadOnlyList<ErsField> Fields { get; } =
    [
        Text("parent", "The path above it. User groups do not nest.")
            with { Inert = true, Default = $"{Root}:{UserGroup.PathRoot}" },
    ];

    public override string Example => """{"name":"Staff","description":"Everyone on the payroll"}""";

    /// <summary>Clients read an endpoint's group through this resource too. Such a group cannot be changed through it.</summary>
    public override Entity? Find(ConfigSnapshot config, Guid id) => base.Find(config, id) ?? config.All<EndpointGroup>().Find(id);

    protected override JsonObject ToDocument(Entity entity, ConfigSnapshot config) =>
        entity is EndpointGroup ? new() { ["parent"] = $"{Root}:{EndpointGroup.PathRoot}" } : base.ToDocument(entity, config);

    protected override JsonObject Write(UserGroup entity, ConfigSnapshot config) => [];

    protected override UserGroup Read(Submission submission, UserGroup? existing) => new() { Name = submission.Name };
}
