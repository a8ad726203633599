using Limen.Core.Configuration;

namespace Limen.Core.Policy;

/// <summary>What one of an attribute's values must do for a condition to hold: equal a text, or else pass a test.</summary>
internal readonly record struct Requirement(int Slot, string? Value, Predicate<string>? Passes = null);

/// <summary>A condition as a function.</summary>
/// <param name="Holds">The function.</param>
/// <param name="Requirements">Tests of which every one is necessary, so that an index can pass over the rule.</param>
/// <param name="ConcernsQuarantine">Whether it asks about the endpoint's ANC policy.</param>
internal sealed record CompiledTest(Predicate<Facts> Holds, Requirement[] Requirements, bool ConcernsQuarantine = false);

/// <summary>Turns conditions into functions, and numbers the attributes that they use so that a login reads each once.</summary>
internal sealed class ConditionCompiler(ConfigSnapshot config)
{
    private readonly Dictionary<string, int> _slots = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<Guid, CompiledTest> _library = [];

    public List<PolicyAttribute> Attributes { get; } = [];

    public CompiledTest Compile(Condition condition)
    {
        var test = condition switch
        {
            AttributeCondition attribute => Compile((AttributeCondition)attribute.Resolve(config)),
            ConditionBlock block => Compile([.. block.Children.Select(Compile)], block is AllOf),
            TimeCondition time => new(facts => time.Covers(facts.Clock), []),
            _ => Library(((ConditionReference)condition).Id),
        };
        return condition.Negate ? Not(test) : test;
    }

    private static CompiledTest Not(CompiledTest test) => new(facts => !test.Holds(facts), []);

    private static CompiledTest Compile(CompiledTest[] children, bool needsAll)
    {
        var tests = Array.ConvertAll(children, child => child.Holds);
        return new(
            facts =>
            {
                foreach (var holds in tests)
                {
                    if (holds(facts) != needsAll)
                    {
                        return !needsAll;
                    }
                }

                return needsAll;
            },
            needsAll || children.Length == 1 ? [.. children.SelectMany(child => child.Requirements)] : [],
            needsAll ? children.Any(child => child.ConcernsQuarantine) : children.All(child => child.ConcernsQuarantine));
    }

    private CompiledTest Library(Guid id) =>
        _library.TryGetValue(id, out var known)
            ? known
            : _library[id] = Compile(config.All<LibraryCondition>().Find(id)!.Condition);

    private CompiledTest Compile(AttributeCondition condition)
    {
        var attribute = config.Attributes.Find(condition.Dictionary, condition.Attribute)!;
        var (slot, comparison) = (SlotOf(attribute), Operators.Find(condition.Operator)!);
        var concernsQuarantine =
            attribute is
            {
                Dictionary: IdentityAttributes.Session,
                Name: IdentityAttributes.AncPolicyName or IdentityAttributes.EpsStatus
            };
        CompiledTest test;
        if (condition.ValueDictionary is not null)
        {
            // The other attribute is not tied by id, so it may be gone; then it has no value.
            var other = config.Attributes.Find(condition.ValueDictionary, condition.Value) is { } found
                ? SlotOf(found)
                : (int?)null;
            test = new(facts => other is { } right && facts[right].Any(value => Passes(facts[slot], comparison, value)), []);
        }
        else
        {
            var passes = attribute.Test(comparison, condition.Value);
            var isExact = comparison.IsEquality && attribute.Kind != ValueKind.Address;
            var read = comparison.IgnoresSeparators ? SlotOf(DigitsOf(attribute, slot)) : slot;
            Requirement requirement = isExact ? new(read, attribute.Spell(condition.Value)) : new(read, null, passes);
            test = new(facts => Array.Exists(facts[read], passes), [requirement], concernsQuarantine);
        }

        return comparison.IsNegative ? Not(test) : test;
    }

    /// <summary>The attribute without separators, so that they are taken out once and not for each rule.</summary>
    private static PolicyAttribute DigitsOf(PolicyAttribute attribute, int slot) =>
        new(attribute.Dictionary, $"{attribute.Name} (digits)", "", facts => Array.ConvertAll(facts[slot], Operators.Digits));

    private static bool Passes(string[] values, Comparison comparison, string other)
    {
        try
        {
            return Array.Exists(values, comparison.Test(other));
        }
        catch (FormatException)
        {
            return false;
        }
    }

    private int SlotOf(PolicyAttribute attribute)
    {
        if (_slots.TryAdd(attribute.ToString(), Attributes.Count))
        {
            Attributes.Add(attribute);
        }

        return _slots[attribute.ToString()];
    }
}
