using Limen.Web.Ers.Model;

namespace Limen.Web.Ers.Resources;

/// <summary>Every ERS resource, each after those that it refers to.</summary>
internal static class Catalog
{
    public static readonly EndpointResource Endpoints = new();
    public static readonly AncEndpointResource AncEndpoints = new();

    public static readonly IReadOnlyList<Resource> All =
    [
        new ProfilerProfileResource(),
        new EndpointGroupResource(),
        Endpoints,
        new IdentityGroupResource(),
        new InternalUserResource(),
        new NetworkDeviceGroupResource(),
        new NetworkDeviceResource(),
        new SgtResource(),
        new DownloadableAclResource(),
        new AuthorizationProfileResource(),
        new AllowedProtocolsResource(),
        new IdStoreSequenceResource(),
        new AncPolicyResource(),
        AncEndpoints,
        new AdminUserResource(),
        new NodeResource(null),
    ];

    private static readonly Dictionary<string, Resource> ByPath =
        All.ToDictionary(resource => resource.Path, StringComparer.OrdinalIgnoreCase);

    public static Resource? Find(string path) => ByPath.GetValueOrDefault(path);
}
