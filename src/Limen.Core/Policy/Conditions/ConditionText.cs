using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>
/// Conditions as one line that people read and type:
/// <c>Wired_MAB and (DEVICE:Location equals "All Locations#Berlin" or not Radius:NAS-Port-Type equals Ethernet)</c>.
/// </summary>
public static class ConditionText
{
    /// <summary>The text, with the present names of what it refers to. An AND or OR of one condition is that condition.</summary>
    public static string Format(Condition condition, ConfigSnapshot config) => Write(condition.Resolve(config), config, false);

    /// <summary>Reads the text and checks its names. Its values are checked when it is stored.</summary>
    /// <exception cref="ConditionTextException">The text is not a condition.</exception>
    public static Condition Parse(string text, ConfigSnapshot config) =>
        new ConditionTextParser(text, config).Parse().Resolve(config);

    internal static bool IsJoiner(string word) => word.ToLowerInvariant() is "and" or "or" or "not";

    internal static bool EndsWord(char c) => char.IsWhiteSpace(c) || c is '(' or ')' or '"';

    private static string Write(Condition condition, ConfigSnapshot config, bool nested)
    {
        if (condition is ConditionBlock { Children: [var only] })
        {
            return Write(only with { Negate = only.Negate != condition.Negate }, config, nested);
        }

        var text = condition switch
        {
            ConditionBlock block =>
                string.Join(block is AllOf ? " and " : " or ", block.Children.Select(child => Write(child, config, true))),
            AttributeCondition test => $"{Name($"{test.Dictionary}:{test.Attribute}")} {test.Operator} {Value(test)}",
            ConditionReference { Id: var id } => Name(config.Find(id)?.Name ?? $"{id}"),
            _ => $"time({ConditionTextTime.Format((TimeCondition)condition)})",
        };
        text = condition is ConditionBlock && (nested || condition.Negate) ? $"({text})" : text;
        return condition.Negate ? $"not {text}" : text;
    }

    private static string Value(AttributeCondition test) =>
        test.ValueDictionary is not null ? $"attribute({Name($"{test.ValueDictionary}:{test.Value}")})"
        : IsBare(test.Value) ? test.Value
        : Quote(test.Value);

    private static string Name(string name) => name.Split(' ').All(IsBare) ? name : Quote(name);

    private static bool IsBare(string word) =>
        word.Length > 0 && !word.Any(EndsWord) && !IsJoiner(word) && Operators.Find(word) is null;

    // Doubling the quote leaves backslashes alone, which patterns and DOMAIN\user names are full of.
    private static string Quote(string text) => $"\"{text.Replace("\"", "\"\"")}\"";
}

/// <summary>A mistake in a condition's text.</summary>
public sealed class ConditionTextException(int position, string reason) : FormatException($"at character {position}: {reason}")
{
    /// <summary>Where the mistake begins. The first character is 1.</summary>
    public int Position => position;
}
