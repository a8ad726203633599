using System.Text;
using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>
/// <code>
/// any   = all { "or" all }
/// all   = one { "and" one }
/// one   = { "not" } ( "(" any ")" | "time(" { PART VALUE } ")" | name [ OPERATOR value ] )
/// name  = QUOTED | WORD { WORD }
/// value = QUOTED | WORD | "attribute(" name ")"
/// </code>
/// </summary>
internal sealed class ConditionTextParser(string text, ConfigSnapshot config)
{
    private const int CitedLength = 80;

    private Token _next;
    private int _parts;

    private enum Sort
    {
        End,
        Word,
        Quoted,
        Bracket,
    }

    private bool AtOperator => _next.Sort == Sort.Word && Operators.Find(_next.Text) is not null;

    private bool AtPlainWord => _next.Sort == Sort.Word && !ConditionText.IsJoiner(_next.Text) && !AtOperator;

    public Condition Parse()
    {
        Take();
        var condition = Any(0);
        return _next.Sort == Sort.End ? condition : throw Expected("'and', 'or' or the end");
    }

    private static string Cite(string text) => $"'{Excerpt.Of(text, CitedLength, "...")}'";

    private static ConditionTextException Mistake(Token at, string reason) => new(at.Start + 1, reason);

    private Condition Any(int depth) => Joined("or", () => Joined("and", () => One(depth)));

    private Condition Joined(string joiner, Func<Condition> part)
    {
        List<Condition> parts = [part()];
        while (Accept(joiner))
        {
            parts.Add(part());
        }

        return parts is [var only] ? only : joiner == "or" ? new AnyOf([.. parts]) : new AllOf([.. parts]);
    }

    private Condition One(int depth)
    {
        if (depth > ConditionCheck.MaxDepth || ++_parts > ConditionCheck.MaxTests)
        {
            throw Mistake(_next, $"a condition has {ConditionCheck.MaxDepth} levels and {ConditionCheck.MaxTests} parts at most");
        }

        var negate = false;
        while (Accept("not"))
        {
            negate = !negate;
        }

        var condition = Accept("(") ? Closed(Any(depth + 1), "'and', 'or' or ')'") : AcceptCall("time") ? Time() : Named();
        return condition with { Negate = condition.Negate != negate };
    }

    private T Closed<T>(T inner, string expected) => Accept(")") ? inner : throw Expected(expected);

    private TimeCondition Time()
    {
        var time = new TimeCondition();
        while (_next.Sort == Sort.Word)
        {
            var (part, value) = (Take(), Take());
            try
            {
                time = ConditionTextTime.With(time, part.Text, value.Text)
                    ?? throw Mistake(part, $"expected {ConditionTextTime.Parts}, each once, but found {Cite(part.Text)}");
            }
            catch (FormatException e) when (e is not ConditionTextException)
            {
                throw Mistake(value, $"expected {e.Message}, but found {Cite(value.Text)}");
            }
        }

        return Closed(time, "')'");
    }

    private Condition Named()
    {
        var name = Name("a condition's name, an attribute, 'not' or '('");
        return AtOperator
            ? Test(name)
            : new ConditionReference(config.All<LibraryCondition>().Find(name.Text)?.Id ?? throw NoCondition(name));
    }

    private AttributeCondition Test(Token name)
    {
        var (attribute, comparison) = (Attribute(name), Take().Text);
        var test = new AttributeCondition(attribute.Dictionary, attribute.Name, "") { Operator = comparison };
        if (AcceptCall("attribute"))
        {
            var other = Closed(Attribute(Name("an attribute")), "')'");
            return test with { ValueDictionary = other.Dictionary, Value = other.Name };
        }

        return _next.Sort == Sort.Quoted || (_next.Sort == Sort.Word && !ConditionText.IsJoiner(_next.Text))
            ? test with { Value = Take().Text }
            : throw Expected("a value");
    }

    // A mistyped operator, and the value after it, have been read as more words of the name.
    private ConditionTextException NoCondition(Token name)
    {
        var colon = name.Text.IndexOf(':');
        if (colon < 0)
        {
            var hint = NearName.Hint(name.Text, config.All<LibraryCondition>().Select(entry => entry.Name));
            return Mistake(name, $"there is no condition {Cite(name.Text)}{hint}");
        }

        var known = config.Attributes.All.Select(attribute => $"{attribute} ")
            .Where(each => name.Text.StartsWith(each, StringComparison.OrdinalIgnoreCase)).MaxBy(each => each.Length);
        var word = known is null ? _next.Text : name.Text[known.Length..].Split(' ')[0];
        var near = NearName.Hint(word, Operators.Names);
        return new(
            1 + (known is null ? _next.Start : name.Start + known.Length),
            $"expected an operator such as equals after {Cite(known?.TrimEnd() ?? name.Text)}{near}");
    }

    private PolicyAttribute Attribute(Token name)
    {
        if (name.Text.Split(':', 2) is [var dictionary, var rest] && config.Attributes.Find(dictionary, rest) is { } attribute)
        {
            return attribute;
        }

        var all = config.Attributes.All;
        var hint = all.FirstOrDefault(each => each.Name.Equals(name.Text, StringComparison.OrdinalIgnoreCase)) is { } meant
            ? $"; did you mean '{meant}'?"
            : NearName.Hint(name.Text, all.Select(each => each.ToString()));
        throw Mistake(name, $"there is no attribute {Cite(name.Text)}{hint}");
    }

    private Token Name(string expected)
    {
        var first = _next.Sort == Sort.Quoted || AtPlainWord ? Take() : throw Expected(expected);
        var name = new StringBuilder(first.Text);
        while (first.Sort == Sort.Word && AtPlainWord)
        {
            name.Append(' ').Append(Take().Text);
        }

        return first with { Text = name.ToString() };
    }

    private ConditionTextException Expected(string what) =>
        Mistake(_next, $"expected {what}, but found {(_next.Sort == Sort.End ? "the end" : Cite(_next.Text))}");

    private bool AcceptCall(string word) => text.AsSpan(_next.End).TrimStart().StartsWith('(') && Accept(word) && Accept("(");

    private bool Accept(string word)
    {
        var found = _next.Sort != Sort.Quoted && _next.Text.Equals(word, StringComparison.OrdinalIgnoreCase);
        if (found)
        {
            Take();
        }

        return found;
    }

    private Token Take()
    {
        var taken = _next;
        _next = Scan(text.Length - text.AsSpan(taken.End).TrimStart().Length);
        return taken;
    }

    private Token Scan(int start)
    {
        if (start == text.Length)
        {
            return new(Sort.End, "", start, start);
        }

        var end = start + 1;
        if (text[start] is '(' or ')')
        {
            return new(Sort.Bracket, text[start..end], start, end);
        }

        if (text[start] != '"')
        {
            while (end < text.Length && !ConditionText.EndsWord(text[end]))
            {
                end++;
            }

            return new(Sort.Word, text[start..end], start, end);
        }

        while ((end = text.IndexOf('"', end)) >= 0 && text.AsSpan(end + 1).StartsWith('"'))
        {
            end += 2;
        }

        return end < 0
            ? throw new ConditionTextException(start + 1, "this quotation mark is never closed")
            : new(Sort.Quoted, text[(start + 1)..end].Replace("\"\"", "\""), start, end + 1);
    }

    private readonly record struct Token(Sort Sort, string Text, int Start, int End);
}
