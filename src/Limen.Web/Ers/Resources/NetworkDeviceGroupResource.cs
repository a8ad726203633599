using System.Text.Json.Nodes;
using Limen.Core.Configuration;
using Limen.Core.Devices;
using Limen.Web.Ers.Model;

namespace Limen.Web.Ers.Resources;

internal sealed class NetworkDeviceGroupResource : Resource<DeviceGroup>
{
    public override string Path => "networkdevicegroup";

    public override string JsonRoot => "NetworkDeviceGroup";

    public override string Namespace => "network";

    public override int MinorVersion => 1;

    public override string Summary => "A place in a tree of devices, named by its path. In a URL, write : for #.";

    public override IReadOnlyList<ErsField> Fields { get; } =
    [
        ErsField.Text("othername", "The tree: the first segment of the name.") with { Required = true, Aliases = ["ndgtype"] },
    ];

    public override string Example =>
        """{"name":"Location#All Locations#Berlin","description":"Berlin office","othername":"Location"}""";

    // pyise-ers reads it unguarded before every update.
    protected override ErsField DescriptionField => base.DescriptionField with { Default = "" };

    protected override IEnumerable<FilterKey> OwnFilterKeys => [Key("type", group => group.Tree)];

    public override Entity? FindByName(ConfigSnapshot config, string name) =>
        base.FindByName(config, name) ?? base.FindByName(config, name.Replace(':', '#'));

    protected override JsonObject Write(DeviceGroup entity, ConfigSnapshot config) => new() { ["othername"] = entity.Tree };

    protected override DeviceGroup Read(Submission submission, DeviceGroup? existing)
    {
        DeviceGroup.EnsureAncestors(submission.Name, submission.Edit);
        return new() { Name = submission.Name };
    }
}
