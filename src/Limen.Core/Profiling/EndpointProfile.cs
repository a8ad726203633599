using Limen.Core.Configuration;

namespace Limen.Core.Profiling;

/// <summary>A kind of endpoint. Profiles form a tree, from the general to the particular.</summary>
public sealed record EndpointProfile : Entity
{
    public Guid? ParentId { get; init; }

    internal static IEnumerable<EndpointProfile> BuiltIn =>
    [
        .. new[] { "Workstation", "Android", "Apple-Device", "Cisco-Device", "Printer" }.Select(name => Named(name)),
        Named("Cisco-IP-Phone") with { ParentId = Named("Cisco-Device").Id },
    ];

    internal override IEnumerable<Guid> References => ParentId is { } parent ? [parent] : [];

    /// <summary>This profile, then its parent, and so on to the top.</summary>
    public IEnumerable<EndpointProfile> Lineage(ConfigSnapshot config) => config.Lineage(this, profile => profile.ParentId);

    internal override void Validate(Validator check)
    {
        check.Name(Name);
        check.Parent<EndpointProfile>(ParentId, Lineage(check.Config));
    }

    private static EndpointProfile Named(string name) => new() { Id = StableId.Of($"endpoint-profile/{name}"), Name = name };
}
