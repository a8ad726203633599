using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Profiling;

namespace Limen.Web.Posture;

/// <summary>Finds the endpoints of Fleet's hosts: by the id that an operator recorded, or else by a unique name.</summary>
internal sealed class FleetMatcher
{
    private const string IdAttribute = "FleetHostId";

    private readonly ILookup<string, MacAddress> _byId;
    private readonly ILookup<string, MacAddress> _byName;

    public FleetMatcher(ConfigSnapshot config, IReadOnlyList<FleetHost> hosts)
    {
        var attribute = config.All<CustomField>().Find(IdAttribute)?.Id;
        var endpoints = config.All<Endpoint>();
        var wanted = hosts.Select(host => ShortName(host.HostName)).ToHashSet(StringComparer.OrdinalIgnoreCase);
        _byId = (attribute is { } id ? endpoints.Using(id) : []).ToLookup(
            endpoint => endpoint.CustomValues.First(custom => custom.AttributeId == attribute).Value, endpoint => endpoint.Mac);

        // An endpoint that has an id belongs to that host, whatever it calls itself.
        _byName = (
            from endpoint in endpoints
            where endpoint.Findings is not null && !endpoint.CustomValues.Any(custom => custom.AttributeId == attribute)
            from clue in endpoint.Findings!.Clues
            where clue.Name is ClueNames.HostName or ClueNames.Fqdn or ClueNames.MachineName
            let name = ShortName(clue.Value)
            where name.Length > 0 && wanted.Contains(name)
            select (name, endpoint.Mac)).ToLookup(each => each.name, each => each.Mac, StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>The host's endpoints, or else why there are none.</summary>
    public (IReadOnlyList<MacAddress> Macs, string? Why) Find(FleetHost host) =>
        _byId.Contains($"{host.Id}") ? ([.. _byId[$"{host.Id}"]], null)
        : _byName[ShortName(host.HostName)].Distinct().ToList() switch
        {
            [var only] => ([only], null),
            [] => ([], $"no endpoint has this {IdAttribute} or this host name"),
            var several => ([], $"{several.Count} endpoints have this host name; give the right ones a {IdAttribute}"),
        };

    // A Mac is laptop1.local to Fleet and laptop1 to DHCP.
    private static string ShortName(string name) => name.Split('.', 2)[0];
}
