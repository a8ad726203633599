using System.Text.Json.Nodes;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Policy;
using Limen.Web.Ers.Model;

namespace Limen.Web.Ers.Resources;

internal sealed class AncEndpointResource : Resource<AncAssignment>
{
    public override string Path => "ancendpoint";

    public override string JsonRoot => "ErsAncEndpoint";

    public override string Namespace => "anc";

    public override int MinorVersion => 0;

    public override string Summary => "An endpoint with an ANC policy. Applying and clearing send a CoA if it is connected.";

    public override bool IsEditable => false;

    public override bool TakesBulk => true;

    public override IReadOnlyList<ErsField> Fields { get; } =
    [
        ErsField.Text(AncActions.Mac) with { Required = true },
        ErsField.Text(AncActions.Policy, "Needed to apply."),
    ];

    public override IReadOnlyList<ErsAction> Actions => AncActions.All;

    public override string Example => """{"macAddress":"02:00:5E:10:00:09","policyName":"Quarantine"}""";

    protected override ErsField NameField => ErsField.Text("name", "The MAC.") with { ReadOnly = true };

    protected override FilterKey NameKey =>
        base.NameKey with { Type = KeyType.Mac, Canonical = value => MacAddress.ParseOrNull(value)?.ToString() ?? value };

    protected override IEnumerable<FilterKey> OwnFilterKeys =>
        [Key(AncActions.Policy, (assignment, config) => [config.Find(assignment.PolicyId)?.Name])];

    public override Entity? Find(ConfigSnapshot config, string id) => base.Find(config, id) ?? FindByName(config, id);

    protected override JsonObject Write(AncAssignment entity, ConfigSnapshot config) =>
        new() { [AncActions.Mac] = entity.Name, [AncActions.Policy] = config.Find(entity.PolicyId)?.Name };

    protected override AncAssignment Read(Submission submission, AncAssignment? existing) =>
        throw new NotSupportedException($"An ANC endpoint is written by {nameof(AncActions)} alone.");
}
