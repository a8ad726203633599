using Limen.Core.Configuration;
using Limen.Core.Identities;

namespace Limen.Core.Policy;

/// <summary>The places where an identity can be looked up.</summary>
public static class IdentitySources
{
    public const string InternalUsers = "Internal Users";
    public const string InternalEndpoints = "Internal Endpoints";

    public static readonly Guid InternalUsersId = StableId.Of($"identity-source/{InternalUsers}");
    public static readonly Guid InternalEndpointsId = StableId.Of($"identity-source/{InternalEndpoints}");
}

/// <summary>The policy of a new installation: an enabled user with the right password or an enrolled endpoint gets in.</summary>
internal static class DefaultPolicy
{
    private static readonly AuthorizationProfile Permit = Profile("PermitAccess", "Admits, with the port's own VLAN", reject: false);
    private static readonly AuthorizationProfile Deny = Profile("DenyAccess", "Refuses", reject: true);

    private static readonly AllowedProtocols Protocols = new()
    {
        Id = StableId.Of("allowed-protocols/Default Network Access"),
        Name = "Default Network Access",
        ProcessHostLookup = true,
        AllowPap = true,
        AllowChap = true,
        AllowMsChapV2 = true,
    };

    private static readonly LibraryCondition WiredMab = Library("Wired_MAB", "Normalised Radius", "RadiusFlowType", "WiredMAB");
    private static readonly LibraryCondition WirelessMab = Library("Wireless_MAB", "Normalised Radius", "RadiusFlowType", "WirelessMAB");
    private static readonly LibraryCondition Passed =
        Library("Network_Access_Authentication_Passed", "Network Access", "AuthenticationStatus", "AuthenticationPassed");

    public static IEnumerable<Entity> Entities => [Permit, Deny, Protocols, WiredMab, WirelessMab, Passed, Set];

    private static PolicySet Set => new()
    {
        Id = StableId.Of("policy-set/Default"),
        Name = Rule.DefaultName,
        AllowedProtocolsId = Protocols.Id,
        Authentication =
        [
            new()
            {
                Id = StableId.Of("authentication/MAB"),
                Name = "MAB",
                Condition = new AnyOf([new ConditionReference(WiredMab.Id), new ConditionReference(WirelessMab.Id)]),
                SourceId = IdentitySources.InternalEndpointsId,
                IfUserNotFound = FailureChoice.Continue,
            },
            new() { Id = StableId.Of("authentication/Default"), Name = Rule.DefaultName, SourceId = IdentitySources.InternalUsersId },
        ],
        Authorization =
        [
            Authorize("Block List", new AttributeCondition("IdentityGroup", "Name", $"{EndpointGroup.PathRoot}:Blocked List"), Deny),
            Authorize("Basic_Authenticated_Access", new ConditionReference(Passed.Id), Permit),
            Authorize(Rule.DefaultName, null, Deny),
        ],
    };

    private static AuthorizationRule Authorize(string name, Condition? condition, AuthorizationProfile profile) =>
        new() { Id = StableId.Of($"authorization/{name}"), Name = name, Condition = condition, ProfileIds = [profile.Id] };

    private static AuthorizationProfile Profile(string name, string description, bool reject) =>
        new() { Id = StableId.Of($"authorization-profile/{name}"), Name = name, Description = description, Reject = reject };

    private static LibraryCondition Library(string name, string dictionary, string attribute, string value) =>
        new() { Id = StableId.Of($"condition/{name}"), Name = name, Condition = new AttributeCondition(dictionary, attribute, value) };
}
