namespace Limen.ConfigFiles;

/// <summary>A part of a YAML document. A bare node is YAML's null.</summary>
internal class Node
{
    /// <summary>Counted from 1; 0 in a document that is being written.</summary>
    public int Line { get; init; }
}

internal sealed class TextNode(string text) : Node
{
    public string Text => text;
}

internal sealed class ListNode(IReadOnlyList<Node> items) : Node
{
    public IReadOnlyList<Node> Items => items;
}

internal sealed class MapNode(IReadOnlyList<(TextNode Key, Node Value)> entries) : Node
{
    public IReadOnlyList<(TextNode Key, Node Value)> Entries => entries;

    public string? Name => (this["name"] as TextNode)?.Text;

    public Node? this[string key] => entries.FirstOrDefault(entry => entry.Key.Text == key).Value;
}
