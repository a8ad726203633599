namespace Limen.Core.Operations;

/// <summary>The jobs that a node can have. The numbers are stored.</summary>
[Flags]
public enum Personas
{
    /// <summary>The console, and a chance to be the primary.</summary>
    Administration = 1,

    /// <summary>RADIUS and the probes.</summary>
    PolicyService = 2,

    /// <summary>The Monitoring API.</summary>
    Monitoring = 4,

    All = Administration | PolicyService | Monitoring,
}

/// <summary>One node as the deployment knows it.</summary>
public sealed record DeployedNode(string Name, string Fqdn, string Address, string Version, Personas Personas)
{
    /// <summary>In UTC.</summary>
    public DateTime LastContact { get; init; }

    public bool IsConnected { get; init; }

    /// <summary>The one Administration node that takes changes.</summary>
    public bool IsPrimary { get; init; }

    /// <summary>The Monitoring node that calls itself active. The others stand by, and answer all the same.</summary>
    public bool IsActiveMonitor { get; init; }

    /// <summary>The one node that expires sessions, purges the log and forwards events.</summary>
    public bool KeepsHouse { get; init; }

    /// <summary>Its personas as settings spell them.</summary>
    public IEnumerable<string> PersonaNames => PersonaWords.Where(word => Has(word.Persona)).Select(word => word.Name);

    public static IReadOnlyList<(string Name, Personas Persona)> PersonaWords { get; } =
        [("administration", Personas.Administration), ("policy", Personas.PolicyService), ("monitoring", Personas.Monitoring)];

    public bool Has(Personas persona) => Personas.HasFlag(persona);
}

/// <summary>The nodes that share one database, as of a moment ago. Reading it touches no database.</summary>
public interface IDeployment
{
    /// <summary>This node. It holds a duty only while its lease surely lasts, so none while the database is away.</summary>
    DeployedNode Self { get; }

    /// <summary>Every node, this one included, in order of name.</summary>
    IReadOnlyList<DeployedNode> Nodes { get; }

    /// <summary>Whether this is the only node, and has every persona.</summary>
    bool IsStandalone => Nodes is [{ Personas: Personas.All }];

    /// <summary>Null while nobody holds the lease.</summary>
    DeployedNode? Primary => Nodes.FirstOrDefault(node => node.IsPrimary);

    bool IsConnected(string name) =>
        Nodes.Any(node => node.IsConnected && node.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
}

/// <summary>A server on its own database, which therefore has every duty.</summary>
public sealed class LoneNode(DeployedNode node, TimeProvider time) : IDeployment
{
    public DeployedNode Self => node with
    {
        LastContact = time.GetUtcNow().UtcDateTime,
        IsConnected = true,
        IsPrimary = node.Has(Personas.Administration),
        IsActiveMonitor = node.Has(Personas.Monitoring),
        KeepsHouse = true,
    };

    public IReadOnlyList<DeployedNode> Nodes => [Self];
}
