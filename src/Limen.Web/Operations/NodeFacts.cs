using System.Globalization;
using System.Text.Json.Nodes;
using Limen.Core.Operations;

namespace Limen.Web.Operations;

/// <summary>A node in the words of ISE's deployment API.</summary>
internal static class NodeFacts
{
    /// <summary>As with <see cref="NodeRoles.TypeOfNode"/>, it takes the lease to be sure.</summary>
    public static bool IsAlone(this IDeployment deployment, DeployedNode node) => deployment.IsStandalone && node.IsPrimary;

    public static IEnumerable<string> RolesOf(this IDeployment deployment, DeployedNode node)
    {
        if (deployment.IsAlone(node))
        {
            yield return "Standalone";
            yield break;
        }

        if (node.Has(Personas.Administration))
        {
            yield return node.IsPrimary ? "PrimaryAdmin" : "SecondaryAdmin";
        }

        if (node.Has(Personas.Monitoring))
        {
            yield return node.IsActiveMonitor ? "PrimaryMonitoring" : "SecondaryMonitoring";
        }
    }

    public static string[] Services(this DeployedNode node) => node.Has(Personas.PolicyService) ? ["Session", "Profiler"] : [];

    public static string Status(this DeployedNode node) => node.IsConnected ? "Connected" : "Disconnected";

    /// <summary>The fields that ERS and the OpenAPI have in common.</summary>
    public static JsonObject Facts(this IDeployment deployment, DeployedNode node) => new()
    {
        ["fqdn"] = node.Fqdn,
        ["ipAddress"] = node.Address,
        ["roles"] = new JsonArray([.. deployment.RolesOf(node)]),
        ["nodeStatus"] = node.Status(),
        ["personas"] = new JsonArray([.. node.PersonaNames]),
        ["version"] = node.Version,
        ["lastContact"] = node.LastContact.ToString("yyyy-MM-ddTHH:mm:ss.fffZ", CultureInfo.InvariantCulture),
    };
}
