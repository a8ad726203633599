namespace Limen.Core.Policy;

/// <summary>One attribute of the RADIUS dictionary, as policy sees it: by name, with values as text.</summary>
public interface IRadiusTerm
{
    /// <summary><c>Radius</c>, or the vendor's name.</summary>
    string Dictionary { get; }

    string Name { get; }

    ValueKind Kind { get; }

    /// <summary>The names of its values, if it has any. Numbers are allowed besides.</summary>
    IReadOnlyList<string> ValueNames { get; }

    /// <summary>Whether a policy may put it into an Access-Accept.</summary>
    bool MayBeSent { get; }

    /// <summary>Its values in a request's attributes, which are in wire form.</summary>
    string[] Read(ReadOnlyMemory<byte> attributes);

    /// <summary>The value as <see cref="Read"/> would give it.</summary>
    /// <exception cref="FormatException">It is not a value of this attribute; the message says what would be.</exception>
    string Spell(string value);
}

/// <summary>The RADIUS dictionary, which Core itself does not have. Secret attributes are not in it.</summary>
public interface IRadiusVocabulary
{
    IReadOnlyList<IRadiusTerm> Terms { get; }
}
