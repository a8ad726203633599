using System.Net;
using System.Text.Json.Nodes;
using Limen.Core.Configuration;
using Limen.Core.Devices;
using Limen.Web.Ers.Model;
using static Limen.Web.Ers.Model.ErsField;

namespace Limen.Web.Ers.Resources;

internal sealed class NetworkDeviceResource : Resource<NetworkDevice>
{
    private const string Radius = "authenticationSettings";
    private const string AddressList = "NetworkDeviceIPList";
    private const string GroupList = "NetworkDeviceGroupList";

    /// <summary>
    /// Our vendor profiles under the names that ISE users know. Any other of ISE's profiles acts as the generic one.
    /// </summary>
    private static readonly (string Vendor, string Profile)[] Profiles =
    [
        ("cisco", "Cisco"), ("aruba", "Aruba"), ("juniper", "Juniper"), ("mikrotik", "MikroTik"), ("hostapd", "hostapd"),
        ("generic", "Generic"),
    ];

    public override string Path => "networkdevice";

    public override string JsonRoot => "NetworkDevice";

    public override string Namespace => "network";

    public override int MinorVersion => 1;

    public override string Summary => "A switch, access point or controller that may send RADIUS.";

    public override bool TakesBulk => true;

    public override IReadOnlyList<ErsField> Fields { get; } =
    [
        Group(
            Radius,
            "Without a shared secret the device may not send RADIUS.",
            Boolean("dtlsRequired", false) with { Inert = true },
            Boolean("enableKeyWrap", false) with { Inert = true },
            Choice("enableMultiSecret", ["true", "false"]) with { Inert = true, Default = "false" },
            Hidden("keyEncryptionKey") with { Inert = true },
            Choice("keyInputFormat", ["ASCII", "HEXADECIMAL"]) with { Inert = true, Default = "ASCII" },
            Hidden("messageAuthenticatorCodeKey") with { Inert = true },
            Choice("networkProtocol", ["RADIUS", "TACACS_PLUS"]) with { Inert = true, Default = "RADIUS" },
            Hidden("radiusSharedSecret"),
            Hidden("secondRadiusSharedSecret") with { Inert = true }),
        Integer("coaPort", 1, 65535, "Where it takes CoA. Default: 1700 for Cisco and MikroTik, otherwise 3799."),
        Text("dtlsDnsName") with { Inert = true },
        List(
            AddressList,
            "The source addresses of its packets.",
            Group(
                "NetworkDeviceIP",
                "",
                Text("ipaddress") with { Required = true },
                Text("ipaddressExclude", "Addresses or CIDR ranges within it that are not this device, separated by commas."),
                Integer("mask", 0, 128, "The prefix length. Default: one address."))) with { Required = true },
        Text("modelName") with { Inert = true, Range = (0, 32) },
        List(GroupList, "Full names. It is in the root of each tree that is not named.", Text("NetworkDeviceGroup")),
        Text("profileName", $"How to spell CoA: {string.Join(", ", Profiles.Select(entry => entry.Profile))}.")
            with { Inert = true, AlsoActs = true, Default = "Cisco" },
        Group(
            "snmpsettings",
            "Limen does not use SNMP.",
            Boolean("linkTrapQuery", null),
            Boolean("macTrapQuery", null),
            Text("originatingPolicyServicesNode"),
            Integer("pollingInterval", 0, 86400),
            Hidden("roCommunity"),
            Choice("version", ["ONE", "TWO_C", "THREE"])) with { Inert = true, Open = true },
        Text("softwareVersion") with { Inert = true, Range = (0, 32) },
        Group(
            "tacacsSettings",
            "Limen does not serve TACACS+.",
            Choice("connectModeOptions", ["OFF", "ON_LEGACY", "ON_DRAFT_COMPLIANT"]),
            Hidden("sharedSecret")) with { Inert = true },
        Group("trustsecsettings", "Kept as sent.") with { Inert = true, Open = true },
    ];

    public override string Example => """
        {"name":"switch1","description":"Floor 1","authenticationSettings":{"radiusSharedSecret":"Example-secret-1"},
         "NetworkDeviceIPList":[{"ipaddress":"192.0.2.10","mask":32}]}
        """;

    protected override IEnumerable<FilterKey> OwnFilterKeys =>
    [
        Key("ipaddress", (device, _) => device.Networks.Select(network => network.BaseAddress.ToString())),
        Key("location", (device, config) => GroupSpellings(device, config, "Location")),
        Key("type", (device, config) => GroupSpellings(device, config, "Device Type")),
    ];

    public override string DuplicateTitle(string name) => $"Network Device Create failed: Device Name Already Exist ({name})";

    public override string ErsName(string field) => field switch
    {
        "secret" => $"{Radius}.radiusSharedSecret",
        "address" => AddressList,
        "groups" => GroupList,
        "vendor" => "profileName",
        _ => field,
    };

    protected override JsonObject Write(NetworkDevice entity, ConfigSnapshot config)
    {
        // The name that a client gave is returned for as long as it still describes the vendor.
        var given = entity.Extras is { } extras ? JsonNode.Parse(extras.Utf8).Text("profileName") : null;
        return new()
        {
            [Radius] = entity.SharedSecret is { } secret ? new JsonObject { ["radiusSharedSecret"] = secret.Reveal() } : null,
            ["coaPort"] = entity.CoaPort ?? NetworkDevice.DefaultCoaPort(entity.Vendor),
            [AddressList] = entity.Networks.ToArray(network => new JsonObject
            {
                ["ipaddress"] = network.BaseAddress.ToString(),
                ["ipaddressExclude"] = string.Join(
                    ',', entity.Excluded.Where(range => network.Contains(range.BaseAddress)).Select(Addresses.Format)),
                ["mask"] = network.PrefixLength,
            }),
            [GroupList] = WithRoots(entity.GroupIds, config).ToArray(group => group.Name),
            ["profileName"] = given is not null && VendorOf(given) == entity.Vendor ? given
                : Profiles.First(p => p.Vendor == entity.Vendor).Profile,
        };
    }

    protected override NetworkDevice Read(Submission submission, NetworkDevice? existing)
    {
        var document = submission.Document;
        var addresses = document.Items(AddressList).ToList();
        var secret = document[Radius].Text("radiusSharedSecret");
        var groups = document.Items(GroupList).Select(name => submission.Named<DeviceGroup>(GroupList, (string?)name))
            .OfType<Guid>().ToList();
        return (existing ?? new()) with
        {
            Name = submission.Name,
            Networks =
            [
                .. addresses.Select(item => Network(
                    submission, "ipaddress", item.Text("ipaddress") + (item.Number("mask") is { } mask ? $"/{mask}" : "")))
                    .Distinct(),
            ],
            Excluded =
            [
                .. addresses.SelectMany(item => item.Text("ipaddressExclude")?.Split(',') ?? [])
                    .Select(text => Network(submission, "ipaddressExclude", text)),
            ],
            SharedSecret = secret is null ? null : new(secret),
            WithoutRadius = secret is null,
            Vendor = VendorOf(document.Text("profileName")!),
            CoaPort = document.Number("coaPort"),
            GroupIds = [.. WithRoots(groups.Distinct(), submission.Edit.Config).Select(group => group.Id)],
        };
    }

    private static ErsField Hidden(string name) =>
        Text(name) with { Secrecy = Secrecy.Writers, Range = (0, NetworkDevice.MaxSecretBytes) };

    private static string VendorOf(string profile) =>
        Profiles.FirstOrDefault(entry => profile.StartsWith(entry.Vendor, StringComparison.OrdinalIgnoreCase)).Vendor
            ?? "generic";

    private static IPNetwork Network(Submission submission, string field, string text)
    {
        if (!Addresses.TryParseNetwork(text, out var network))
        {
            submission.Mistakes.Add(
                $"{AddressList}.{field}", $"'{text}' is not an IPv4 or IPv6 address with a mask that suits it");
        }

        return network;
    }

    /// <summary>The groups, followed by the default of each tree that none of them is in.</summary>
    private static List<DeviceGroup> WithRoots(IEnumerable<Guid> ids, ConfigSnapshot config)
    {
        var all = config.All<DeviceGroup>();
        List<DeviceGroup> named = [.. ids.Select(id => all.Find(id)!)];
        var defaults = all.Where(group => group.IsRoot).Prepend(all.Find(DeviceGroup.NoIpsecId)!);
        return [.. named,
            .. defaults.ExceptBy(named.Select(group => group.Tree), group => group.Tree, StringComparer.OrdinalIgnoreCase)];
    }

    // Clients filter by the whole name, by the path without its tree, and by the last segment.
    private static IEnumerable<string> GroupSpellings(NetworkDevice device, ConfigSnapshot config, string tree) =>
        config.Devices.GroupNames(device)
            .Where(name => name.StartsWith($"{tree}#", StringComparison.OrdinalIgnoreCase))
            .SelectMany(name => new[] { name[(name.LastIndexOf('#') + 1)..], name[(tree.Length + 1)..], name });
}
