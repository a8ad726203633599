using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Profiling;
using static Limen.Transfer.Templates.Template<Limen.Core.Identities.Endpoint>;

namespace Limen.Transfer.Templates;

/// <summary>
/// ISE's template for endpoints. No cell takes the way through the API's code, since these files are the long ones.
/// </summary>
internal static class EndpointTemplate
{
    public static readonly Layout<Endpoint> Layout = new(
        [
            Like(Layouts.Endpoints, "mac", "MACAddress"),
            Column("EndPointPolicy", "profileId", ProfileOf, AssignProfile),
            Like(Layouts.Endpoints, "group", "IdentityGroup") with { Read = AssignGroup },
            .. NotKept("PortalUser.GuestType"),
            Like(Layouts.Endpoints, "description", "Description"),
            .. NotKept("PortalUser.Location", "PortalUser.GuestStatus"),
            Flag("StaticAssignment", e => Layouts.Write(e.StaticProfile), (e, flag) => e with { StaticProfile = flag }),
            .. NotKept(
                "User-Name", "DeviceRegistrationStatus", "PortalUser.CreationType", "AUPAccepted", "PortalUser.EmailAddress",
                "PortalUser.PhoneNumber", "FirstName", "ip", "Device Type", "host-name"),
            Flag("StaticGroupAssignment", e => Layouts.Write(e.StaticGroup), (e, flag) => e with { StaticGroup = flag }),
            .. NotKept("MDMEnrolled", "MDMOSVersion", "PortalUser.LastName", "PortalUser.GuestSponsor", "EmailAddress"),
            Cell("PortalUser", "portalUser", e => e.PortalUser, (e, user) => e with { PortalUser = user }),
            .. NotKept("PortalUser.FirstName", "BYODRegistration", "MDMServerName", "LastName", "MDMServerID", "Location"),
        ],
        Layouts.Endpoints.Start)
    {
        IsTemplate = true,
        Custom = (config => config.All<CustomField>().Select(field => field.Name), CustomColumn),
    };

    private static string ProfileOf(Endpoint endpoint, ConfigSnapshot config) =>
        endpoint.ProfileId is { } id ? config.All<EndpointProfile>().Find(id)!.Name : "";

    // A profile or group that a file gives is static, unless its flag, which is applied later, says otherwise.
    private static Endpoint AssignProfile(Endpoint endpoint, string name, ConfigEdit edit)
    {
        var none = name.Length == 0 || name.Equals("Unknown", StringComparison.OrdinalIgnoreCase);
        var profile = none ? edit.Config.All<EndpointProfile>().Find(name) : Memberships.Ensure<EndpointProfile>(name, edit);
        return endpoint with { ProfileId = profile?.Id, StaticProfile = profile is not null };
    }

    private static Endpoint AssignGroup(Endpoint endpoint, string name, ConfigEdit edit) =>
        Memberships.PlaceIn(endpoint, name, edit) with { StaticGroup = name.Length > 0 };

    private static Column<Endpoint> CustomColumn(string name) => Custom(
        name,
        (endpoint, config) =>
            endpoint.CustomValues.FirstOrDefault(custom => custom.AttributeId == config.All<CustomField>().Find(name)?.Id).Value,
        (endpoint, cell, edit) => endpoint.WithCustomValue(name, cell, edit));
}
