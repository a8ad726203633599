using Limen.Core.Configuration;

namespace Limen.Core.Operations;

/// <summary>A node in the form of a configured object, to be listed and filtered like one. It is never stored.</summary>
public sealed record NodeEntry : Entity
{
    public NodeEntry(DeployedNode node) =>
        (Node, Name, Id) = (node, node.Name, StableId.Of($"node/{node.Name.ToUpperInvariant()}"));

    public DeployedNode Node { get; }

    internal override void Validate(Validator check) => throw new NotSupportedException("A node is not configuration.");
}
