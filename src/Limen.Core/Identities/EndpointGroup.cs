using Limen.Core.Configuration;

namespace Limen.Core.Identities;

/// <summary>A group of endpoints. Groups form a tree, and an endpoint is in exactly one.</summary>
public sealed record EndpointGroup : Entity
{
    public const string PathRoot = "Endpoint Identity Groups";

    // The same in every ISE installation; clients hard-code them.
    public static readonly Guid UnknownId = new("aa0e8b20-8bff-11e6-996c-525400b48521");
    public static readonly Guid ProfiledId = new("aa10ae00-8bff-11e6-996c-525400b48521");
    public static readonly Guid RegisteredDevicesId = new("aa13bb40-8bff-11e6-996c-525400b48521");
    public static readonly Guid GuestEndpointsId = new("aa178bd0-8bff-11e6-996c-525400b48521");
    public static readonly Guid BlockedListId = new("aa000c30-8bff-11e6-996c-525400b48521");

    public Guid? ParentId { get; init; }

    internal override IEnumerable<Guid> References => ParentId is { } parent ? [parent] : [];

    /// <summary>The name as conditions spell it: <c>Endpoint Identity Groups:Profiled:Workstation</c>.</summary>
    public string Path(ConfigSnapshot config) => $"{PathRoot}:{string.Join(':', Lineage(config).Reverse().Select(g => g.Name))}";

    /// <summary>This group, then its parent, and so on to the top.</summary>
    public IEnumerable<EndpointGroup> Lineage(ConfigSnapshot config) => config.Lineage(this, group => group.ParentId);

    internal override void Validate(Validator check)
    {
        check.Name(Name, forbidden: ":");
        check.Parent<EndpointGroup>(ParentId, Lineage(check.Config));
    }
}
