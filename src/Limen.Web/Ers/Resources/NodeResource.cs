using System.Text.Json.Nodes;
using Limen.Core.Administrators;
using Limen.Core.Configuration;
using Limen.Core.Operations;
using Limen.Web.Ers.Model;
using Limen.Web.Operations;

namespace Limen.Web.Ers.Resources;

/// <summary>The nodes, which come from the deployment and not from the configuration. The SDK page has none.</summary>
internal sealed class NodeResource(IDeployment? deployment) : Resource
{
    public const string HowToJoin =
        "Nodes cannot be registered, changed or deleted through the API. A node joins when it is started with the deployment's "
        + "--database, has the --personas that it was started with, and leaves with 'limen node remove NAME'.";

    public override EntityKind? Kind => null;

    public override string Path => "node";

    public override string JsonRoot => "Node";

    public override string Namespace => "deploy";

    public override int MinorVersion => 2;

    public override string Summary => "A server of this deployment. Read-only.";

    public override Role[] Writers => [];

    public override string WhyReadOnly => HowToJoin;

    public override bool RowsAlwaysDescribed => false;

    public override IReadOnlyList<ErsField> Fields { get; } =
    [
        ErsField.Text("displayName", "The same as the name."),
        ErsField.Text("fqdn"),
        ErsField.Boolean("inDeployment", null, "False for a standalone node."),
        ErsField.Text("ipAddress"),
        ErsField.List("ipAddresses", "The one address.", ErsField.Text("ipAddress")),
        ErsField.Text("nodeServiceTypes", "PROFILER,SESSION with the Policy Service persona.") with { Default = "" },
        ErsField.Text("otherPapFqdn", "Another Administration node, the primary by preference.") with { Default = "" },
        ErsField.Boolean("papNode", null, "Whether it has the Administration persona."),
        ErsField.Boolean("primaryPapNode", null, "Whether it takes the changes. False for a standalone node."),
        ErsField.Boolean("pxGridNode", null, "Always false."),
        ErsField.List("roles", "As in the deployment OpenAPI. ISE lacks this field and those after it.", ErsField.Text("role")),
        ErsField.List("personas", "As the setting spells them.", ErsField.Text("persona")),
        ErsField.Text("nodeStatus", "Connected or Disconnected."),
        ErsField.Text("version", "Its release of Limen."),
        ErsField.Text("lastContact", "When it last reported to the database, in UTC."),
    ];

    public override string Example => """{"name":"nac1"}""";

    // The first is ERS's, and the others are the OpenAPI's.
    protected override IEnumerable<FilterKey> OwnFilterKeys =>
    [
        Key("nodeservicetypes", node => [ServiceTypes(node), .. node.Services()]),
        Key("hostname", node => [node.Name]),
        Key("fqdn", node => [node.Fqdn]),
        Key("ipAddress", node => [node.Address]),
        Key("roles", node => deployment!.RolesOf(node)),
        Key("services", node => node.Services()),
        Key("nodeStatus", node => [node.Status()]),
    ];

    public override IReadOnlyList<Entity> Listed(ConfigSnapshot config) =>
        [.. Entries().OrderBy(entry => entry.Name, StringComparer.OrdinalIgnoreCase)];

    public override Entity? Find(ConfigSnapshot config, Guid id) => Entries().FirstOrDefault(entry => entry.Id == id);

    /// <summary>Scripts often give the name that they connect to, so a fully qualified one will do.</summary>
    public override Entity? FindByName(ConfigSnapshot config, string name) =>
        Entries().FirstOrDefault(entry => entry.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? Entries().FirstOrDefault(entry => entry.Node.Fqdn.Equals(name, StringComparison.OrdinalIgnoreCase));

    protected override JsonObject ToDocument(Entity entity, ConfigSnapshot config)
    {
        var node = ((NodeEntry)entity).Node;
        var (isAlone, isPap) = (deployment!.IsAlone(node), node.Has(Personas.Administration));
        var document = deployment!.Facts(node);
        document["displayName"] = node.Name;
        document["inDeployment"] = !isAlone;
        document["ipAddresses"] = new JsonArray(node.Address);
        document["nodeServiceTypes"] = ServiceTypes(node);
        document["otherPapFqdn"] = deployment!.Nodes
            .Where(other => isPap && other.Name != node.Name && other.Has(Personas.Administration))
            .MaxBy(other => (other.IsPrimary, other.IsConnected))?.Fqdn;
        document["papNode"] = isPap;
        document["primaryPapNode"] = node.IsPrimary && !isAlone;
        document["pxGridNode"] = false;
        return document;
    }

    protected override Entity FromDocument(Submission submission, Entity? existing) => throw new NotSupportedException(HowToJoin);

    private static FilterKey Key(string name, Func<DeployedNode, IEnumerable<string?>> values) =>
        new(name, (entity, _) => values(((NodeEntry)entity).Node));

    private static string ServiceTypes(DeployedNode node) => string.Join(',', node.Services().Order()).ToUpperInvariant();

    private IEnumerable<NodeEntry> Entries() => (deployment?.Nodes ?? []).Select(node => new NodeEntry(node));
}
