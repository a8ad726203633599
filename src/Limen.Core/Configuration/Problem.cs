namespace Limen.Core.Configuration;

/// <summary>What sort of mistake a problem is. The APIs choose their status codes by it.</summary>
public enum ProblemKind
{
    Invalid,
    Missing,
    Duplicate,
    InUse,
    BuiltIn,
}

/// <summary>One mistake in a change. <paramref name="Field"/> is empty when it concerns the whole object.</summary>
public sealed record Problem(Entity Entity, ProblemKind Kind, string Field, string Message)
{
    public override string ToString() =>
        $"{EntityKind.Of(Entity.GetType()).Label} '{Entity.Name}': {(Field.Length == 0 ? "" : $"{Field}: ")}{Message}";
}

/// <summary>A change was refused, and nothing of it was applied.</summary>
public sealed class ConfigRefusedException(IReadOnlyList<Problem> problems)
    : OperatorException(string.Join(Environment.NewLine, problems.Take(100)))
{
    public IReadOnlyList<Problem> Problems { get; } = problems;
}
