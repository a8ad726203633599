using Limen.Core.Collections;

namespace Limen.Core.Attempts;

/// <summary>Reads the attributes that records keep in wire form.</summary>
public interface IAttributeDecoder
{
    /// <summary>Every attribute in order. A secret one has the value <c>****</c>.</summary>
    IReadOnlyList<NamedValue> Describe(ReadOnlyMemory<byte> attributes);
}
