using System.Security.Cryptography;
using System.Text;
using Limen.Core.Devices;
using Limen.Core.Identities;
using Limen.Core.Policy;
using Limen.Core.Profiling;

namespace Limen.Core.Configuration;

/// <summary>The objects that every installation has. They can be edited, but not renamed or deleted.</summary>
public static class BuiltIns
{
    public static readonly IReadOnlyList<Entity> All =
    [
        new EndpointGroup { Id = EndpointGroup.UnknownId, Name = "Unknown",
            Description = "Endpoints that are in no other group" },
        new EndpointGroup { Id = EndpointGroup.ProfiledId, Name = "Profiled", Description = "Endpoints whose kind is known" },
        new EndpointGroup { Id = EndpointGroup.RegisteredDevicesId, Name = "RegisteredDevices",
            Description = "Registered for a user" },
        new EndpointGroup { Id = EndpointGroup.GuestEndpointsId, Name = "GuestEndpoints", Description = "Endpoints of guests" },
        new EndpointGroup { Id = EndpointGroup.BlockedListId, Name = "Blocked List",
            Description = "Refused by the default policy" },
        new DeviceGroup { Id = DeviceGroup.AllDeviceTypesId, Name = "Device Type#All Device Types",
            Description = "All Device Types" },
        new DeviceGroup { Id = DeviceGroup.AllLocationsId, Name = "Location#All Locations", Description = "All Locations" },
        new DeviceGroup { Id = StableId.Of("device-group/IPSEC"), Name = "IPSEC#Is IPSEC Device" },
        new DeviceGroup { Id = DeviceGroup.NoIpsecId, Name = "IPSEC#Is IPSEC Device#No" },
        new DeviceGroup { Id = StableId.Of("device-group/IPSEC/Yes"), Name = "IPSEC#Is IPSEC Device#Yes" },
        .. new[] { "Cisco-IP-Phone", "Workstation", "Android" }.Select(name =>
            new EndpointGroup { Id = StableId.Of($"endpoint-group/{name}"), Name = name, ParentId = EndpointGroup.ProfiledId }),
        new UserGroup { Id = new("a1740510-8c01-11e6-996c-525400b48521"), Name = "Employee" },
        new UserGroup { Id = new("a176c430-8c01-11e6-996c-525400b48521"), Name = "ALL_ACCOUNTS (default)" },
        .. new[] { "GROUP_ACCOUNTS", "OWN_ACCOUNTS", "GuestType_Daily", "GuestType_Weekly", "GuestType_Contractor",
            "GuestType_SocialLogin" }
            .Select(name => new UserGroup { Id = StableId.Of($"user-group/{name}"), Name = $"{name} (default)" }),
        new SystemSettings { Id = SystemSettings.SingletonId, Name = "server" },
        .. ProfileLibrary.Entities,
        .. SecurityGroup.BuiltIn,
        .. DefaultPolicy.Entities,
    ];

    private static readonly HashSet<Guid> Ids = [.. All.Select(entity => entity.Id)];

    public static bool Contains(Guid id) => Ids.Contains(id);

    /// <summary>
    /// The built-in objects that this configuration lacks: all on first start, and the new ones after an upgrade.
    /// </summary>
    public static IEnumerable<Entity> MissingFrom(ConfigSnapshot config) => All.Where(entity => config.Find(entity.Id) is null);
}

/// <summary>Ids that are the same in every installation, for built-in objects whose id ISE does not fix.</summary>
internal static class StableId
{
    public static Guid Of(string name)
    {
        var bytes = SHA256.HashData(Encoding.UTF8.GetBytes(name)).AsSpan(0, 16);

        // Version 8 and the variant bits of RFC 9562.
        bytes[6] = (byte)(0x80 | (bytes[6] & 0x0F));
        bytes[8] = (byte)(0x80 | (bytes[8] & 0x3F));
        return new(bytes, bigEndian: true);
    }
}
