using System.Diagnostics.CodeAnalysis;
using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>The three lists of rules that a login passes, in order. Each knows more than the one before.</summary>
public enum PolicyStage
{
    PolicySet,
    Authentication,
    Authorization,
}

/// <summary>What an attribute's values are.</summary>
public enum ValueKind
{
    Text,
    Number,
    TrueOrFalse,
    Address,
    Mac,
    Date,
}

/// <summary>A configured object as a condition spells it.</summary>
public sealed record ObjectName(Guid Id, string Text)
{
    public bool Is(string text) => Text.Equals(text, StringComparison.OrdinalIgnoreCase);
}

/// <summary>Something about a login that a condition can test.</summary>
[SuppressMessage("Naming", "CA1711", Justification = "Attribute is the word that operators use.")]
public sealed class PolicyAttribute
{
    private readonly string _fullName;

    internal PolicyAttribute(string dictionary, string name, string description, Func<Facts, string[]> read) =>
        (Dictionary, Name, Description, Read, _fullName) = (dictionary, name, description, read, $"{dictionary}:{name}");

    public string Dictionary { get; }

    public string Name { get; }

    public string Description { get; }

    public ValueKind Kind { get; init; }

    /// <summary>The first stage at which it is known.</summary>
    public PolicyStage Stage { get; init; }

    /// <summary>The only values that it can have, if they are fixed.</summary>
    public IReadOnlyList<string> Choices { get; init; } = [];

    /// <summary>The values that it can have, if they are the names of configured objects.</summary>
    public Func<ConfigSnapshot, IEnumerable<ObjectName>>? Objects { get; init; }

    /// <summary>What such an object is called in messages.</summary>
    public string ObjectLabel { get; init; } = "";

    /// <summary>The configured object that defines it, if one does.</summary>
    public Guid? OwnerId { get; init; }

    /// <summary>
    /// Its values follow from the configuration or from a directory, so a record of the packet alone lacks them.
    /// </summary>
    internal bool IsLookedUp { get; init; }

    /// <summary>
    /// Turns a whole value into the spelling that <see cref="Read"/> gives, or throws <see cref="FormatException"/>.
    /// </summary>
    internal Func<string, string>? Spelling { get; init; }

    internal Func<Facts, string[]> Read { get; }

    public override string ToString() => _fullName;

    /// <summary>
    /// The test of one value. Plain equality respects the kind: any spelling of a MAC, and a range for an address.
    /// </summary>
    /// <exception cref="FormatException">The value does not suit; the message says what would.</exception>
    internal Predicate<string> Test(Comparison comparison, string value) => !comparison.IsEquality ? comparison.Test(value)
        : Kind == ValueKind.Address ? Operators.Find("ipEquals")!.Test(value)
        : comparison.Test(Spell(value));

    internal string Spell(string value) =>
        Spelling is not null ? Spelling(value)
        : Kind == ValueKind.Mac
        ? Identities.MacAddress.ParseOrNull(value)?.ToString() ?? throw new FormatException("a MAC address")
        : Choices.Count == 0 ? value
        : Choices.FirstOrDefault(choice => choice.Equals(value, StringComparison.OrdinalIgnoreCase))
            ?? throw new FormatException($"one of {string.Join(", ", Choices)}");
}
