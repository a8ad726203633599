namespace Limen.Core.Attempts;

/// <summary>One RADIUS attribute as text: <c>Service-Type</c> and <c>Call Check</c>, or <c>cisco-av-pair</c> and <c>k=v</c>.</summary>
public readonly record struct NamedValue(string Name, string Value);

/// <summary>Reads the attributes that records keep in wire form.</summary>
public interface IAttributeDecoder
{
    /// <summary>Every attribute in order. A secret one has the value <c>****</c>.</summary>
    IReadOnlyList<NamedValue> Describe(ReadOnlyMemory<byte> attributes);
}
