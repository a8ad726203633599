using Limen.Core.Operations;
using Microsoft.AspNetCore.Http;

namespace Limen.Web.Operations;

/// <summary>The Version call's <c>type_of_node</c>, with the guide's numbers.</summary>
internal enum NodeType
{
    Standalone = 0,
    ActiveMonitor = 1,
    StandbyMonitor = 2,
    NotAMonitor = 3,
}

/// <summary>Why a node will not serve a request, and the node that will, if there is one.</summary>
internal sealed record Referral(int Status, string Reason, DeployedNode? To = null);

/// <summary>What this node's place in the deployment lets it serve. Each API puts a referral in its own format.</summary>
internal static class NodeRoles
{
    // A node that started without its database knows of no others, so it takes the lease to be sure of being alone.
    public static NodeType TypeOfNode(this IDeployment deployment) => deployment.Self switch
    {
        var self when !self.Has(Personas.Monitoring) => NodeType.NotAMonitor,
        { IsActiveMonitor: false } => NodeType.StandbyMonitor,
        _ => deployment.Nodes.Count == 1 ? NodeType.Standalone : NodeType.ActiveMonitor,
    };

    /// <summary>Null on the primary, which alone takes changes of the configuration.</summary>
    public static Referral? ReferChanges(this IDeployment deployment) => (deployment.Self, deployment.Primary) switch
    {
        ({ IsPrimary: true }, _) => null,
        (var self, { } primary) => new(
            StatusCodes.Status403Forbidden,
            $"{self.Name} is a secondary node and takes no changes. Make them on the primary, {Label(primary)}.",
            primary),
        (var self, null) => new(
            StatusCodes.Status503ServiceUnavailable,
            $"There is no primary node just now, so {self.Name} takes no changes. "
            + "An Administration node takes over within seconds of reaching the database."),
    };

    /// <summary>Null if this node has the persona.</summary>
    public static Referral? Refer(this IDeployment deployment, Personas persona)
    {
        if (deployment.Self is var self && self.Has(persona))
        {
            return null;
        }

        var other = deployment.Nodes.Where(node => node.IsConnected && node.Has(persona))
            .MaxBy(node => persona == Personas.Monitoring ? node.IsActiveMonitor : node.IsPrimary);
        var advice = other is null ? "No node that has it is in contact." : $"Use {Label(other)}.";
        return new(StatusCodes.Status403Forbidden, $"{self.Name} does not have the {persona} persona. {advice}", other);
    }

    /// <summary>Where to reach it. A name without a domain may be one that no resolver knows.</summary>
    public static string Host(this DeployedNode node) => node.Fqdn.Contains('.') ? node.Fqdn : node.Address;

    private static string Label(DeployedNode node) => $"{node.Name} ({node.Host()})";
}
