using Limen.Core.Operations;

namespace Limen.Web.Tests.Support;

/// <summary>A deployment that a test rearranges while the server runs. The server is the first node, and starts alone.</summary>
public sealed class FakeDeployment : IDeployment
{
    public IReadOnlyList<DeployedNode> Nodes { get; set; } = [Leader(1)];

    public DeployedNode Self => Nodes[0];

    public static DeployedNode Node(int number, Personas personas = Personas.All) =>
        new($"nac{number}", $"nac{number}.example.com", $"192.0.2.{number}", $"1.{number}.0", personas)
        {
            IsConnected = true,
            LastContact = new(2026, 3, 1, 9, 15, number, DateTimeKind.Utc),
        };

    public static DeployedNode Leader(int number) =>
        Node(number) with { IsPrimary = true, IsActiveMonitor = true, KeepsHouse = true };
}
