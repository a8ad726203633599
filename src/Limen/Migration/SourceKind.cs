using Limen.Core.Configuration;
using Limen.Core.Devices;
using Limen.Core.Identities;
using Limen.Core.Policy;
using Limen.Core.Profiling;

namespace Limen.Migration;

/// <summary>An ERS resource that is copied, and the kind of object that it becomes.</summary>
internal sealed record SourceKind(string Resource, EntityKind Local)
{
    public static readonly SourceKind EndpointGroups = Of<EndpointGroup>("endpointgroup");
    public static readonly SourceKind UserGroups = Of<UserGroup>("identitygroup");
    public static readonly SourceKind Profiles = Of<EndpointProfile>("profilerprofile");
    public static readonly SourceKind Endpoints = Of<Endpoint>("endpoint");
    public static readonly SourceKind Users = Of<User>("internaluser");
    public static readonly SourceKind DeviceGroups = Of<DeviceGroup>("networkdevicegroup");
    public static readonly SourceKind Devices = Of<NetworkDevice>("networkdevice");
    public static readonly SourceKind Tags = Of<SecurityGroup>("sgt");

    /// <summary>Each after those that it refers to. Profiles are not listed: they come when an endpoint needs them.</summary>
    public static readonly IReadOnlyList<SourceKind> Listed =
        [EndpointGroups, UserGroups, DeviceGroups, Tags, Devices, Users, Endpoints];

    public string Plural => $"{Local.Label}s";

    private static SourceKind Of<T>(string resource) => new(resource, EntityKind.Of(typeof(T)));
}
