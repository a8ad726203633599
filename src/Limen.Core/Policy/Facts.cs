using Limen.Core.Attempts;
using Limen.Core.Configuration;
using Limen.Core.Identities;

namespace Limen.Core.Policy;

/// <summary>What is known about a login so far, as conditions see it.</summary>
internal sealed class Facts(ConfigSnapshot config, Connection connection, bool isMab)
{
    public Endpoint? Endpoint { get; } = connection.Mac is { } mac ? config.FindEndpoint(mac) : null;

    /// <summary>Set once the user has proved who they are, so that a name alone earns no group.</summary>
    public User? User { get; set; }

    public bool Authenticated { get; set; }

    public EndpointGroup? EndpointGroup => Endpoint is null ? null : config.All<EndpointGroup>().Find(Endpoint.GroupId);

    public IEnumerable<string> UserGroupPaths =>
        User?.GroupIds.Select(id => $"{UserGroup.PathRoot}:{config.All<UserGroup>().Find(id)?.Name}") ?? [];

    private IEnumerable<string> GroupPaths =>
        UserGroupPaths.Concat(EndpointGroup?.Lineage(config).Select(group => group.Path(config)) ?? []);

    private string[] FlowType => !isMab ? [] : connection.IsWireless ? ["WirelessMAB"] : ["WiredMAB"];

    public static Func<Facts, IEnumerable<string>> Reader(string dictionary, string attribute) => (dictionary, attribute) switch
    {
        ("Normalised Radius", "RadiusFlowType") => facts => facts.FlowType,
        ("Network Access", "AuthenticationStatus") => facts => facts.Authenticated ? ["AuthenticationPassed"] : [],
        ("IdentityGroup", "Name") => facts => facts.GroupPaths,
        _ => throw new ArgumentException($"There is no attribute {dictionary}:{attribute}."),
    };
}
