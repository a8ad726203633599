using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>A condition with a name, for use in many rules.</summary>
public sealed record LibraryCondition : Entity
{
    public required Condition Condition { get; init; }

    internal override IEnumerable<Guid> References => Condition.References;

    /// <summary>The first stage of a login at which all that it tests is known.</summary>
    public PolicyStage Stage(ConfigSnapshot config) => ConditionCheck.StageOf(Condition, config);

    internal override bool ShapesItsUsers => true;

    internal override Entity Stamp(Entity? before, ConfigEdit edit) => this with { Condition = Condition.Resolve(edit.Config) };

    internal override void Validate(Validator check)
    {
        check.Name(Name);
        ConditionCheck.Run(Condition, PolicyStage.Authorization, "condition", check);
    }
}
