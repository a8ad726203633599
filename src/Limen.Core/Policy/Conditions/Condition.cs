using System.Text.Json.Serialization;
using Limen.Core.Collections;
using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>A test of a login.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(AttributeCondition), "attribute")]
[JsonDerivedType(typeof(AllOf), "all")]
[JsonDerivedType(typeof(AnyOf), "any")]
[JsonDerivedType(typeof(ConditionReference), "reference")]
[JsonDerivedType(typeof(TimeCondition), "time")]
public abstract record Condition
{
    public bool Negate { get; init; }

    internal virtual IEnumerable<Guid> References => [];

    /// <summary>
    /// The condition with the objects that it names tied by id, and with their present names. Call it before showing one:
    /// a group may have been renamed since it was stored.
    /// </summary>
    public virtual Condition Resolve(ConfigSnapshot config) => this;
}

/// <summary>A condition made of others.</summary>
public abstract record ConditionBlock(ValueList<Condition> Children) : Condition
{
    internal override IEnumerable<Guid> References => Children.SelectMany(child => child.References);

    public override Condition Resolve(ConfigSnapshot config) =>
        this with { Children = [.. Children.Select(child => child.Resolve(config))] };
}

/// <summary>Holds if every child does.</summary>
public sealed record AllOf(ValueList<Condition> Children) : ConditionBlock(Children);

/// <summary>Holds if any child does.</summary>
public sealed record AnyOf(ValueList<Condition> Children) : ConditionBlock(Children);

/// <summary>Stands for a <see cref="LibraryCondition"/>.</summary>
public sealed record ConditionReference(Guid Id) : Condition
{
    internal override IEnumerable<Guid> References => [Id];
}
