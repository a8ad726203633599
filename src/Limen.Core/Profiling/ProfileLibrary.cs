using Limen.Core.Configuration;

namespace Limen.Core.Profiling;

/// <summary>The profiles that Limen ships.</summary>
internal static class ProfileLibrary
{
    public static IEnumerable<Entity> Entities =>
    [
        .. new[] { "Workstation", "Android", "Apple-Device", "Cisco-Device", "Printer" }.Select(Named),
        Named("Cisco-IP-Phone") with { ParentId = Named("Cisco-Device").Id },
    ];

    private static EndpointProfile Named(string name) => new() { Id = StableId.Of($"endpoint-profile/{name}"), Name = name };
}
