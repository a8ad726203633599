using Limen.Core.Attempts;
using Limen.Core.Configuration;
using Limen.Core.Devices;

namespace Limen.Core.Policy;

/// <summary>The attributes that tell where a request comes from, and how it logs in.</summary>
internal static class RequestAttributes
{
    public const string Normalised = "Normalised Radius";
    public const string NetworkAccess = "Network Access";

    public static IEnumerable<PolicyAttribute> Of(ConfigSnapshot config) =>
    [
        // Ahead of the dictionary's own: under EAP the attribute holds the outer identity, which proves nothing.
        new("Radius", "User-Name", "The name that logs in; under EAP the inner or the certificate's", facts =>
            One(facts.Request.Protocol.IsEap() ? facts.UserName : facts.Connection.RadiusUserName)),
        .. config.Radius.Select(Radius),
        new(Normalised, "RadiusFlowType", "MAB or 802.1X, wired or wireless", facts => One(FlowType(facts.Request)))
        {
            Choices = ["WiredMAB", "WirelessMAB", "Wired802_1x", "Wireless802_1x"],
        },
        new(Normalised, "SSID", "The wireless network", facts => One(Ssid(facts))),
        new(NetworkAccess, "UserName", "The identity that is checked; under MAB the MAC", facts => One(facts.UserName)),
        new(NetworkAccess, "Protocol", "Always RADIUS", _ => ["RADIUS"]) { Choices = ["RADIUS", "TACACS+"] },
        new(NetworkAccess, "NetworkDeviceName", "The configured device", facts => One(facts.Connection.Nas.DeviceName)),
        new(NetworkAccess, "Device IP Address", "The packet's source", facts => [facts.Connection.Nas.Source.ToString()])
        {
            Kind = ValueKind.Address,
        },
        new(NetworkAccess, "UseCase", "Host Lookup under MAB", facts => facts.Request.IsMab ? ["Host Lookup"] : []),
        Named("AuthenticationMethod", "How the identity is proved", Protocols.Proof),
        Named("EapAuthentication", "The EAP method that proves the identity", Protocols.EapMethod),
        Named("EapTunnel", "The tunnel around it", Protocols.Tunnel),
        .. config.All<DeviceGroup>().Where(group => group.IsRoot).DistinctBy(group => group.Tree).Select(DeviceTree),
        .. config.All<NetworkCondition>().Select(condition =>
            new PolicyAttribute("Network Condition", condition.Name, condition.Description ?? "", condition.Compile(config))
            {
                Kind = ValueKind.TrueOrFalse,
                Choices = ["true", "false"],
                OwnerId = condition.Id,
            }),
    ];

    public static string[] One(string? value) => value is null ? [] : [value];

    private static PolicyAttribute Radius(IRadiusTerm term) =>
        new(term.Dictionary, term.Name, "From the request", facts => term.Read(facts.Request.Attributes))
        {
            Kind = term.Kind,
            Choices = term.ValueNames,
            Spelling = term.Spell,
        };

    private static PolicyAttribute Named(string name, string description, Func<Protocol, string?> of) =>
        new(NetworkAccess, name, description, facts => One(of(facts.Request.Protocol)))
        {
            Stage = PolicyStage.Authentication,
            Choices = [.. Enum.GetValues<Protocol>().Select(of).OfType<string>().Distinct()],
        };

    /// <summary>A device is in its own group and in each one above it.</summary>
    private static PolicyAttribute DeviceTree(DeviceGroup root)
    {
        var tree = root.Tree;
        return new("DEVICE", tree, $"The device's group in the tree {tree}", facts => Lineage(facts.Connection.Nas))
        {
            OwnerId = root.Id,
            ObjectLabel = "device group",
            Objects = config => config.All<DeviceGroup>().StartingWith($"{tree}#")
                .Select(group => new ObjectName(group.Id, group.Name[(tree.Length + 1)..])),
        };

        string[] Lineage(Nas nas)
        {
            var path = nas.GroupIn(tree) ?? root.Name[(tree.Length + 1)..];
            return [path, .. Enumerable.Range(0, path.Length).Reverse().Where(i => path[i] == '#').Select(i => path[..i])];
        }
    }

    private static string? FlowType(LoginRequest request) =>
        (request.IsMab, request.Protocol.IsEap(), request.Connection.IsWireless) switch
        {
            (true, _, false) => "WiredMAB",
            (true, _, true) => "WirelessMAB",
            (false, true, false) => "Wired802_1x",
            (false, true, true) => "Wireless802_1x",
            _ => null,
        };

    /// <summary>From Called-Station-Id as <c>MAC:SSID</c> (RFC 3580, 3.20), or else from a vendor's attribute.</summary>
    private static string? Ssid(Facts facts)
    {
        const string CiscoPrefix = "cisco-wlan-ssid=";
        return facts.Connection.CalledSsid()
            ?? Vendors("Cisco", "cisco-av-pair")
                .FirstOrDefault(pair => pair.StartsWith(CiscoPrefix, StringComparison.Ordinal))?[CiscoPrefix.Length..]
            ?? Vendors("Aruba", "Aruba-Essid-Name").FirstOrDefault();

        string[] Vendors(string dictionary, string name) => facts.Config.Attributes.Find(dictionary, name)?.Read(facts) ?? [];
    }
}
