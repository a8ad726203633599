using System.Globalization;
using System.Text.Json.Nodes;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Web.Ers.Model;
using static Limen.Web.Ers.Model.ErsField;

namespace Limen.Web.Ers.Resources;

internal sealed class SgtResource : Resource<SecurityGroup>
{
    private const int AnyFreeValue = -1;

    public override string Path => "sgt";

    public override string JsonRoot => "Sgt";

    public override string Namespace => "trustsec";

    public override int MinorVersion => 2;

    public override bool IsLegacy => true;

    public override string Summary => "A security group tag: a number that the network carries with an endpoint's traffic.";

    public override bool TakesBulk => true;

    public override IReadOnlyList<ErsField> Fields { get; } =
    [
        Text("generationId", "Counts the changes of its value.") with { ReadOnly = true, Aliases = ["generatedId"] },
        Boolean("isTagFromRange", null) with { Inert = true },
        Boolean("propogateToApic", false) with { Inert = true, Modern = true },
        Integer("value", AnyFreeValue, 65535,
            $"{SecurityGroup.LeastValue} to {SecurityGroup.MostValue} and unique; -1 takes a free one.") with
        {
            Required = true,
        },
    ];

    public override string Example => """{"name":"Cameras","description":"Security cameras","value":100}""";

    protected override IEnumerable<FilterKey> OwnFilterKeys =>
    [
        Key("value", group => group.Value.ToString(CultureInfo.InvariantCulture)) with { Type = KeyType.Number, Sortable = true },
        Key("propogateToApic", (group, config) => [Describe(group, config).Flag("propogateToApic") ? "true" : "false"]),
    ];

    public override IReadOnlyList<Entity> Listed(ConfigSnapshot config) =>
        [.. base.Listed(config).Where(group => group.Id != SecurityGroup.AnyId)];

    protected override JsonObject Write(SecurityGroup entity, ConfigSnapshot config) =>
        new() { ["generationId"] = entity.Generation.ToString(CultureInfo.InvariantCulture), ["value"] = entity.Value };

    protected override SecurityGroup Read(Submission submission, SecurityGroup? existing) => new()
    {
        Name = submission.Name,
        Value = submission.Document.Number("value") is not AnyFreeValue and { } value
            ? value
            : existing?.Value ?? SecurityGroup.FreeValue(submission.Edit.Config),
    };
}
