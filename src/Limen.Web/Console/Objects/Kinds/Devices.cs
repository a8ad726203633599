using Limen.Core.Configuration;
using Limen.Core.Devices;

namespace Limen.Web.Console.Objects.Kinds;

internal sealed class Devices() : ObjectKind<NetworkDevice>("/devices", "Devices", "device")
{
    private const int AddressesShown = 3;

    public override string Lead => "The switches, access points and controllers that may send RADIUS.";

    public override IReadOnlyList<string> Headings => ["Addresses", "Vendor", "Groups"];

    public override string FileHeader => "name,address,secret,coa_port,vendor,description";

    public override IReadOnlyList<Entity> Groups(ConfigSnapshot config) => config.All<DeviceGroup>();

    public override Entity? Identify(string search, ConfigSnapshot config) =>
        Addresses.TryParse(search, out var address) ? config.Devices.Find(address) : null;

    protected override Cell[] Cells(NetworkDevice entity, ConfigSnapshot config) =>
    [
        string.Join(", ", entity.Networks.Take(AddressesShown).Select(Addresses.Format))
            + (entity.Networks.Count > AddressesShown ? $" and {entity.Networks.Count - AddressesShown} more" : ""),
        entity.WithoutRadius ? new Cell("No RADIUS", Tone: "") : new Cell(entity.Vendor),
        string.Join(", ", entity.GroupIds.Select(id => config.All<DeviceGroup>().Find(id)!)
            .Where(group => !group.IsRoot && group.Id != DeviceGroup.NoIpsecId)
            .Select(group => group.Name.Split('#')[^1])),
    ];

    protected override Section[] Form(NetworkDevice entity, ConfigSnapshot config) =>
    [
        new(null,
        [
            Ask.Name,
            Ask.Choice("vendor", "Vendor", Typed.Options(NetworkDevice.Vendors),
                d => d.Vendor, (d, v) => d with { Vendor = v ?? "" }),
            Ask.Lines("address", "Addresses", d => d.Networks, Addresses.Format, Typed.Network,
                (d, networks) => d with { Networks = [.. networks.Distinct()] })
                with { Help = "Where its packets come from: one address or range on each line." },
            Ask.Lines("excluded", "Except", d => d.Excluded, Addresses.Format, Typed.Network, (d, n) => d with { Excluded = n })
                with { Help = "Addresses within those ranges that are not this device." },
            Ask.Description,
        ]),
        new("RADIUS",
        [
            Ask.Password("secret", "Shared secret", d => d.SharedSecret, (d, secret) => d with { SharedSecret = secret }),
            Ask.Number("coaPort", "CoA port", d => d.CoaPort, (d, port) => d with { CoaPort = port })
                with { Help = "Empty means 1700 for Cisco and MikroTik, and 3799 for others." },
            Ask.Choice(
                "authenticator",
                "Message-Authenticator",
                [("", "As the server's setting says"), (bool.TrueString, "Required"), (bool.FalseString, "Not required")],
                d => d.RequireMessageAuthenticator?.ToString(),
                (d, text) => d with { RequireMessageAuthenticator = text is null ? null : bool.Parse(text) }),
            Ask.Flag("withoutRadius", "Only keep it on file, without RADIUS", d => d.WithoutRadius,
                (d, on) => d with { WithoutRadius = on, SharedSecret = on ? null : d.SharedSecret })
                with { Help = "This erases its secret." },
        ]),
        new("Groups", [.. config.All<DeviceGroup>().GroupBy(group => group.Tree, StringComparer.OrdinalIgnoreCase).Select(Tree)]),
    ];

    private Input Tree(IGrouping<string, DeviceGroup> tree)
    {
        var ids = tree.Select(group => group.Id).ToHashSet();
        return Ask.Choice(
            $"tree-{Uri.EscapeDataString(tree.Key)}",
            tree.Key,
            tree.Select(group => (group.Id.ToString(), group.Name[(tree.Key.Length + 1)..].Replace("#", " › ")))
                .Prepend(("", "None")),
            d => d.GroupIds.Where(ids.Contains).Select(id => id.ToString()).FirstOrDefault(),
            (d, id) => d with { GroupIds = [.. d.GroupIds.Except(ids).Concat(id is null ? [] : [Typed.Id(id)])] });
    }
}

internal sealed class DeviceGroups() : ObjectKind<DeviceGroup>("/device-groups", "Device groups", "device group")
{
    public override string Lead => "Trees of places and types. A device is in one group of each tree.";

    public override IReadOnlyList<string> Headings => ["Devices"];

    public override string FileHeader => "name,description";

    protected override Cell[] Cells(DeviceGroup entity, ConfigSnapshot config) =>
        [Members<NetworkDevice>(entity, config, "/devices")];

    protected override Section[] Form(DeviceGroup entity, ConfigSnapshot config) =>
    [
        new(null,
        [
            Ask.Raw("name", "Name", group => group.Name, (group, text, edit) =>
            {
                DeviceGroup.EnsureAncestors(text.Trim(), edit);
                return group with { Name = text.Trim() };
            }) with
            {
                Help = "Its whole path, such as Location#All Locations#Berlin. Missing groups above it are made.",
            },
            Ask.Description,
        ]),
    ];
}
