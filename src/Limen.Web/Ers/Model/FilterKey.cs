using Limen.Core.Configuration;

namespace Limen.Web.Ers.Model;

/// <summary>How a key's values compare.</summary>
internal enum KeyType
{
    /// <summary>Without case.</summary>
    Text,
    Number,

    /// <summary>Values are upper case with colons; a filter may spell a MAC, or a part of one, in any way.</summary>
    Mac,
}

/// <summary>
/// Something that a list can be filtered by. An object matches if any of its values does; none counts as empty text.
/// </summary>
internal sealed record FilterKey(string Name, Func<Entity, ConfigSnapshot, IEnumerable<string?>> Values)
{
    public KeyType Type { get; init; }

    public bool Sortable { get; init; }

    /// <summary>The value is the object's name, so that the table's own order answers EQ, STARTSW and sorting.</summary>
    public bool IsName { get; init; }

    /// <summary>
    /// For a key that stands for a reference, the id of the object that a value names, or null if it names none. Then
    /// <see cref="Table.Using"/> gives exactly the matches of EQ.
    /// </summary>
    public Func<string, ConfigSnapshot, Guid?>? Target { get; init; }

    /// <summary>Turns another spelling of a whole value into the one that <see cref="Values"/> has.</summary>
    public Func<string, string> Canonical { get; init; } = value => value;
}
