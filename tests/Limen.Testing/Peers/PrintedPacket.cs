namespace Limen.Testing;

/// <summary>A packet as FreeRADIUS's programs print it: its type, and a <c>Name = value</c> line for each attribute.</summary>
public sealed record PrintedPacket(string Type, IReadOnlyList<string> Attributes)
{
    /// <summary>The values of one attribute in their order, without the quotes of text.</summary>
    public string[] this[string name] =>
        [.. Attributes.Select(line => line.Split(" = ", 2)).Where(pair => pair[0] == name).Select(pair => pair[1].Trim('"'))];

    internal static PrintedPacket Parse(string type, IEnumerable<string> lines) =>
        new(type, [.. lines.TakeWhile(line => line.StartsWith('\t')).Select(line => line.Trim())]);
}
