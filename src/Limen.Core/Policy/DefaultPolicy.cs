using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Profiling;

namespace Limen.Core.Policy;

/// <summary>
/// The policy of a new installation, under the names that ISE's users know. An enabled user with the right password, a trusted
/// certificate or an enrolled endpoint gets in, and nobody else.
/// </summary>
internal static class DefaultPolicy
{
    private const string Groups = EndpointGroup.PathRoot;

    public static IEnumerable<Entity> Entities =>
    [
        InternalSource.Users, InternalSource.Endpoints, InternalSource.Directories, InternalSource.Guests, InternalSource.Deny,
        new CertificateProfile { Id = CertificateProfile.DefaultId, Name = "Preloaded_Certificate_Profile" },
        new IdentitySequence
        {
            Id = IdentitySequence.AllUserStoresId,
            Name = "All_User_ID_Stores",
            StoreIds = [InternalSource.Users.Id, InternalSource.Directories.Id, InternalSource.Guests.Id],
            CertificateProfileId = CertificateProfile.DefaultId,
        },
        new AllowedProtocols
        {
            Id = AllowedProtocols.DefaultId,
            Name = "Default Network Access",
            Allowed = [.. Enum.GetValues<Protocol>()],
        },
        new AllowedProtocols
        {
            Id = StableId.Of("allowed-protocols/Default Device Admin"),
            Name = "Default Device Admin",
            Allowed = [Protocol.Pap, Protocol.Chap],
        },
        Acl("PERMIT_ALL_IPV4_TRAFFIC", AclFamily.IPv4, "permit ip any any"),
        Acl("DENY_ALL_IPV4_TRAFFIC", AclFamily.IPv4, "deny ip any any"),
        Acl("PERMIT_ALL_IPV6_TRAFFIC", AclFamily.IPv6, "permit ipv6 any any"),
        Acl("DENY_ALL_IPV6_TRAFFIC", AclFamily.IPv6, "deny ipv6 any any"),
        Profile("PermitAccess", "Admits, with the port's own VLAN"),
        Profile("DenyAccess", "Refuses") with { Reject = true },
        Profile("Block_Wireless_Access", "Refuses the endpoints of the Blocked List") with { Reject = true },
        Profile("ANC_Quarantine", "What a quarantined endpoint gets; give it a VLAN to admit them there") with { Reject = true },
        Phones("Cisco_IP_Phones"),
        Phones("Non_Cisco_IP_Phones"),
        new AncPolicy { Id = StableId.Of("anc-policy/Quarantine"), Name = "Quarantine", Actions = [AncAction.Quarantine] },
        Flow("Wired_MAB", "WiredMAB"),
        Flow("Wireless_MAB", "WirelessMAB"),
        Flow("Wired_802.1X", "Wired802_1x"),
        Flow("Wireless_802.1X", "Wireless802_1x"),
        Library("Wireless_Access", new AnyOf([Use("Wireless_MAB"), Use("Wireless_802.1X")])),
        Access("Network_Access_Authentication_Passed", "AuthenticationStatus", nameof(AuthenticationStatus.AuthenticationPassed)),
        Access("EAP-TLS", "EapAuthentication", "EAP-TLS"),
        Access("EAP-MSCHAPv2", "EapAuthentication", "EAP-MSCHAPv2"),
        Library("Non_Cisco_Profiled_Phones", new AttributeCondition("EndPoints", "LogicalProfile", ProfileLibrary.Phones)),
        new GlobalExceptions { Id = GlobalExceptions.SingletonId, Name = "Global exceptions" },
        Set,
    ];

    private static PolicySet Set => new()
    {
        Id = PolicySet.DefaultId,
        Name = Rule.DefaultName,
        Authentication =
        [
            Authenticate("MAB", new AnyOf([Use("Wired_MAB"), Use("Wireless_MAB")])) with
            {
                SourceId = InternalSource.Endpoints.Id,
                IfUserNotFound = FailureChoice.Continue,
            },
            Authenticate("Dot1X", new AnyOf([Use("Wired_802.1X"), Use("Wireless_802.1X")])),
            Authenticate(Rule.DefaultName, null),
        ],
        Authorization =
        [
            // In spite of its name it holds on wired ports too.
            Authorize("Wireless Block List Default", InGroup("Blocked List"), "Block_Wireless_Access"),
            Authorize("Profiled Cisco IP Phones", InGroup("Profiled:Cisco-IP-Phone"), "Cisco_IP_Phones") with
            {
                State = RuleState.Disabled,
            },
            Authorize("Profiled Non Cisco IP Phones", Use("Non_Cisco_Profiled_Phones"), "Non_Cisco_IP_Phones") with
            {
                State = RuleState.Disabled,
            },
            Authorize("Basic_Authenticated_Access", Use("Network_Access_Authentication_Passed"), "PermitAccess"),
            Authorize(Rule.DefaultName, null, "DenyAccess"),
        ],
    };

    private static ConditionReference Use(string name) => new(StableId.Of($"condition/{name}"));

    private static AttributeCondition InGroup(string path) => new("IdentityGroup", "Name", $"{Groups}:{path}");

    private static AuthenticationRule Authenticate(string name, Condition? condition) =>
        new() { Id = StableId.Of($"authentication/{name}"), Name = name, Condition = condition };

    private static AuthorizationRule Authorize(string name, Condition? condition, string profile) => new()
    {
        Id = StableId.Of($"authorization/{name}"),
        Name = name,
        Condition = condition,
        ProfileIds = [Profile(profile, "").Id],
    };

    private static AuthorizationProfile Profile(string name, string description) =>
        new() { Id = StableId.Of($"authorization-profile/{name}"), Name = name, Description = description };

    private static AuthorizationProfile Phones(string name) => Profile(name, "Admits a phone to the voice domain") with
    {
        Voice = true,
        DaclId = StableId.Of("dacl/PERMIT_ALL_IPV4_TRAFFIC"),
    };

    private static DownloadableAcl Acl(string name, AclFamily family, string line) =>
        new() { Id = StableId.Of($"dacl/{name}"), Name = name, Family = family, Lines = [line] };

    private static LibraryCondition Library(string name, Condition condition) =>
        new() { Id = Use(name).Id, Name = name, Condition = condition };

    private static LibraryCondition Flow(string name, string flow) =>
        Library(name, new AttributeCondition(RequestAttributes.Normalised, "RadiusFlowType", flow));

    private static LibraryCondition Access(string name, string attribute, string value) =>
        Library(name, new AttributeCondition(RequestAttributes.NetworkAccess, attribute, value));
}
