using System.Text.Json.Serialization;
using Limen.Core.Collections;
using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>A test of a request.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(AttributeCondition), "attribute")]
[JsonDerivedType(typeof(AnyOf), "any")]
[JsonDerivedType(typeof(ConditionReference), "reference")]
public abstract record Condition
{
    internal virtual IEnumerable<Guid> References => [];
}

/// <summary>Holds if one of the attribute's values equals <paramref name="Value"/>, ignoring case.</summary>
public sealed record AttributeCondition(string Dictionary, string Attribute, string Value) : Condition;

/// <summary>Holds if any child does.</summary>
public sealed record AnyOf(ValueList<Condition> Children) : Condition
{
    internal override IEnumerable<Guid> References => Children.SelectMany(child => child.References);
}

/// <summary>Stands for a <see cref="LibraryCondition"/>.</summary>
public sealed record ConditionReference(Guid Id) : Condition
{
    internal override IEnumerable<Guid> References => [Id];
}

/// <summary>A condition with a name, for use in many rules.</summary>
public sealed record LibraryCondition : Entity
{
    public required Condition Condition { get; init; }

    internal override IEnumerable<Guid> References => Condition.References;

    internal override void Validate(Validator check) => check.Name(Name);
}
