using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>
/// Compares an attribute with a value, ignoring case. An attribute may have several values, or none: a positive operator holds
/// if one of them passes, and a negative one if its opposite holds for none.
/// </summary>
public sealed record AttributeCondition(string Dictionary, string Attribute, string Value) : Condition
{
    /// <summary>One of <see cref="Operators.Names"/>.</summary>
    public string Operator { get; init; } = Operators.Equal;

    /// <summary>If set, <see cref="Value"/> names an attribute of this dictionary to compare with.</summary>
    public string? ValueDictionary { get; init; }

    /// <summary>The object that defines the attribute, such as a directory. <see cref="Resolve"/> fills it in.</summary>
    public Guid? OwnerId { get; init; }

    /// <summary>The object that the value names, such as a group. <see cref="Resolve"/> fills it in.</summary>
    public Guid? TargetId { get; init; }

    internal override IEnumerable<Guid> References => new[] { OwnerId, TargetId }.OfType<Guid>();

    public override Condition Resolve(ConfigSnapshot config)
    {
        var all = config.Attributes;
        if ((OwnerId is { } owner ? all.Find(owner, Attribute) : all.Find(Dictionary, Attribute)) is not { } attribute)
        {
            return this;
        }

        var choices = NamesOneValue ? attribute.Objects?.Invoke(config).ToList() : null;
        var target = choices?.Find(choice => choice.Id == TargetId) ?? choices?.Find(choice => choice.Is(Value));
        return this with
        {
            Dictionary = attribute.Dictionary,
            Attribute = attribute.Name,
            Operator = Operators.Find(Operator)?.Name ?? Operator,
            Value = target?.Text ?? Value,
            OwnerId = attribute.OwnerId,
            TargetId = target?.Id,
        };
    }

    /// <summary>Whether the value is a whole value of the attribute, and not a part, a pattern or another attribute.</summary>
    internal bool NamesOneValue => ValueDictionary is null && Operators.Find(Operator)?.IsEquality == true;
}
