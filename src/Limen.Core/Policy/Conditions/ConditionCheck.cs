using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>Finds the mistakes in a condition, including those that it inherits from the library.</summary>
internal sealed class ConditionCheck(ConfigSnapshot config, Action<string> report)
{
    public const int MaxDepth = 16;

    /// <summary>Counted with references written out, since a few of them can multiply a condition many times over.</summary>
    public const int MaxTests = 1000;

    public const int MaxValueLength = 1024;

    private int _visited;
    private bool _tooLarge;
    private (PolicyStage Stage, string Attribute) _latest;

    public static void Run(Condition condition, PolicyStage stage, string field, Validator check)
    {
        var walk = new ConditionCheck(check.Config, message => check.That(false, field, message));
        walk.Visit(condition, 1, isOwn: true);
        check.That(!walk._tooLarge, field, $"it refers to itself, or has more than {MaxDepth} levels or {MaxTests} parts");
        check.That(
            walk._latest.Stage <= stage,
            field,
            $"{walk._latest.Attribute} is not known yet here; use it in {walk._latest.Stage.ToString().ToLowerInvariant()} rules");
    }

    public static PolicyStage StageOf(Condition condition, ConfigSnapshot config)
    {
        var walk = new ConditionCheck(config, _ => { });
        walk.Visit(condition, 1, isOwn: false);
        return walk._latest.Stage;
    }

    // A library condition's own mistakes are reported for it, not again for each rule that uses it.
    private void Visit(Condition condition, int depth, bool isOwn)
    {
        if (_tooLarge |= depth > MaxDepth || ++_visited > MaxTests)
        {
            return;
        }

        var mistake = condition switch
        {
            AttributeCondition test => Check((AttributeCondition)test.Resolve(config)),
            ConditionBlock { Children.Count: 0 } => "an AND or OR needs at least one condition",
            ConditionReference { Id: var id } when config.All<LibraryCondition>().Find(id) is null =>
                $"there is no condition {id}",
            TimeCondition time when time.Dates?.First > time.Dates?.Last || time.ExceptDates?.First > time.ExceptDates?.Last =>
                "a range of dates ends before it begins",
            _ => null,
        };
        if (mistake is not null && isOwn)
        {
            report(mistake);
        }

        if (condition is ConditionReference reference && config.All<LibraryCondition>().Find(reference.Id) is { } entry)
        {
            Visit(entry.Condition, depth + 1, isOwn: false);
        }

        foreach (var child in (condition as ConditionBlock)?.Children ?? [])
        {
            Visit(child, depth + 1, isOwn);
        }
    }

    private string? Check(AttributeCondition test)
    {
        if (Use(test.Dictionary, test.Attribute) is not { } attribute)
        {
            return $"there is no attribute {test.Dictionary}:{test.Attribute}";
        }

        if (Operators.Find(test.Operator) is not { } comparison)
        {
            return $"'{test.Operator}' is not one of the operators {string.Join(", ", Operators.Names)}";
        }

        if (test.ValueDictionary is not null)
        {
            return Use(test.ValueDictionary, test.Value) is null ? $"there is no attribute {test.ValueDictionary}:{test.Value}"
                : comparison.Name == "matches" ? "the pattern of 'matches' cannot come from an attribute"
                : null;
        }

        return test.Value.Length is 0 or > MaxValueLength || test.Value.Any(char.IsControl)
            ? $"the value for {attribute} needs 1 to {MaxValueLength} characters, and no control characters"
            : CheckValue(test, attribute, comparison);
    }

    private static string? CheckValue(AttributeCondition test, PolicyAttribute attribute, Comparison comparison)
    {
        try
        {
            attribute.Test(comparison, test.Value);
        }
        catch (FormatException e)
        {
            return $"{attribute} {comparison.Name} needs {e.Message}, not '{test.Value}'";
        }

        return test.NamesOneValue && attribute.Objects is not null && test.TargetId is null
            ? $"{attribute} is never '{test.Value}': there is no such {attribute.ObjectLabel}"
            : null;
    }

    private PolicyAttribute? Use(string dictionary, string name)
    {
        var attribute = config.Attributes.Find(dictionary, name);
        if (attribute?.Stage > _latest.Stage)
        {
            _latest = (attribute.Stage, attribute.ToString());
        }

        return attribute;
    }
}
