using System.Collections;
using System.Reflection;
using System.Text.Json;
using System.Text.RegularExpressions;
using Limen.Core.Collections;
using Limen.Core.Policy;
using Limen.Core.Profiling;

namespace Limen.Core.Configuration;

/// <summary>What became of an object or a rule. One that only moved is changed, with a move and no fields.</summary>
public enum DifferenceKind
{
    Added,
    Removed,
    Changed,
}

/// <summary>A field's values as text, with names for ids and secrets masked. Null is no value.</summary>
public sealed record FieldDifference(string Field, string? Before, string? After);

/// <summary>How one object, or one rule of it, differs between two configurations.</summary>
/// <param name="Kind">What became of it.</param>
/// <param name="Label">What it is: <c>policy set</c>, <c>authorization rule</c>.</param>
/// <param name="Name">Its latest name.</param>
public sealed record ConfigDifference(DifferenceKind Kind, string Label, string Name)
{
    /// <summary>Of a longer list, such as an ACL, only the stretch that differs is shown.</summary>
    private const int ShortList = 8;

    public ValueList<FieldDifference> Fields { get; init; }

    /// <summary>The place, from 1, that a policy set or rule left by moving.</summary>
    public int? From { get; init; }

    /// <summary>The place that a policy set or rule took by moving or by being added.</summary>
    public int? To { get; init; }

    public ValueList<ConfigDifference> Rules { get; init; }

    /// <summary>The differences among the objects that have a history.</summary>
    public static IReadOnlyList<ConfigDifference> Between(ConfigSnapshot before, ConfigSnapshot after)
    {
        var sides = new Sides(before, after);
        return
        [
            .. ConfigHistory.Kinds.SelectMany(kind => kind.Type == typeof(PolicySet)
                ? Compare(kind.Label, PolicySet.InOrder(before), PolicySet.InOrder(after), sides, ordered: true)
                : Compare(kind.Label, before.All(kind).Entities, after.All(kind).Entities, sides, ordered: false)),
        ];
    }

    /// <summary>The properties of an object, or of a part of one, that an operator sets, with the name first.</summary>
    public static IEnumerable<PropertyInfo> FieldsOf(Type type) => type.GetProperties()
        .Where(property => property.CanWrite && property.Name != nameof(Entity.Id))
        .Where(property => (property.DeclaringType, property.Name) != (typeof(PolicySet), nameof(PolicySet.Rank))
            && (property.DeclaringType, property.Name) != (typeof(DownloadableAcl), nameof(DownloadableAcl.Version))
            && (property.DeclaringType, property.Name) != (typeof(SecurityGroup), nameof(SecurityGroup.Generation)))
        .OrderBy(property => property.DeclaringType == type)
        .ThenBy(property => property.MetadataToken);

    /// <summary>What operators call a property: <c>ProfileIds</c> is <c>profiles</c>.</summary>
    public static string NameOf(PropertyInfo field) =>
        JsonNamingPolicy.CamelCase.ConvertName(Regex.Replace(field.Name, "Id(s?)$", "$1"));

    /// <summary>How operators spell a value of an enumeration.</summary>
    public static string NameOf(Enum choice) =>
        choice is AclFamily ? $"{choice}".ToLowerInvariant() : JsonNamingPolicy.CamelCase.ConvertName($"{choice}");

    /// <summary>How operators spell a duration: <c>36h</c>.</summary>
    public static string Spell(TimeSpan span) => span switch
    {
        { Seconds: not 0 } => $"{(long)span.TotalSeconds}s",
        { Minutes: not 0 } => $"{(long)span.TotalMinutes}m",
        { Hours: not 0 } => $"{(long)span.TotalHours}h",
        _ => $"{span.Days}d",
    };

    private static (Guid Id, string Name) Key(object item) =>
        item is Rule rule ? (rule.Id, rule.Name) : (((Entity)item).Id, ((Entity)item).Name);

    private static IEnumerable<ConfigDifference> Compare(
        string label, IReadOnlyList<object> before, IReadOnlyList<object> after, Sides sides, bool ordered)
    {
        var places = before.Index().DistinctBy(old => Key(old.Item).Id).ToDictionary(old => Key(old.Item).Id, old => old.Index);
        var origins = after.Select(item => places.GetValueOrDefault(Key(item).Id, -1)).ToList();
        var unmoved = ordered ? LongestRise([.. origins.Where(origin => origin >= 0)]) : null;
        foreach (var gone in Enumerable.Range(0, before.Count).Except(origins))
        {
            yield return new(DifferenceKind.Removed, label, Key(before[gone]).Name);
        }

        foreach (var (index, item) in after.Index())
        {
            var origin = origins[index];
            var moved = unmoved?.Contains(origin) == false;
            var difference = Compare(label, origin < 0 ? null : before[origin], item, sides);
            if (origin < 0 || moved || difference.Fields.Count + difference.Rules.Count > 0)
            {
                yield return moved ? difference with { From = origin < 0 ? null : origin + 1, To = index + 1 } : difference;
            }
        }
    }

    private static ConfigDifference Compare(string label, object? before, object after, Sides sides)
    {
        var (fields, rules) = (new List<FieldDifference>(), new List<ConfigDifference>());
        foreach (var field in after.Equals(before) ? [] : FieldsOf(after.GetType()))
        {
            var (name, old, value) = (NameOf(field), before is null ? null : field.GetValue(before), field.GetValue(after));
            if (value is IReadOnlyList<Rule> list)
            {
                var kind = field.Name is nameof(PolicySet.Exceptions) or nameof(GlobalExceptions.Rules) ? "exception" : name;
                rules.AddRange(Compare($"{kind} rule", old as IReadOnlyList<Rule> ?? [], list, sides, ordered: true));
            }
            else if (before is null ? name != "name" && !IsUsual(field, value) : !Equals(old, value))
            {
                (old, value) = DifferingStretch(old, value);
                var (was, now) = (Text(old, sides.Before), Text(value, sides.After));
                if (was != now || (before is not null && value is not Condition))
                {
                    fields.Add(new(name, was, now));
                }
            }
        }

        var outcome = before is null ? DifferenceKind.Added : DifferenceKind.Changed;
        return new(outcome, label, Key(after).Name) { Fields = [.. fields], Rules = [.. rules] };
    }

    private static bool IsUsual(PropertyInfo field, object? value) =>
        value is not Guid && Equals(value, field.GetValue(Activator.CreateInstance(field.ReflectedType!)));

    private static (object?, object?) DifferingStretch(object? before, object? after)
    {
        if (before is not IReadOnlyList<string> old || after is not IReadOnlyList<string> now || old.Count <= ShortList)
        {
            return (before, after);
        }

        var head = old.Zip(now).TakeWhile(pair => pair.First == pair.Second).Count();
        var tail = old.Skip(head).Reverse().Zip(now.Skip(head).Reverse()).TakeWhile(pair => pair.First == pair.Second).Count();
        return (Cut(old), Cut(now));

        IEnumerable<string> Cut(IEnumerable<string> lines) => [.. Same(head), .. lines.Skip(head).SkipLast(tail), .. Same(tail)];

        static string[] Same(int count) => count == 0 ? [] : [$"({count} unchanged)"];
    }

    private static string? Text(object? value, ConfigSnapshot config) => value switch
    {
        null => null,
        string text => text,
        Guid id => config.Find(id)?.Name ?? $"{id}",
        bool flag => flag ? "true" : "false",
        Enum choice => NameOf(choice),
        TimeSpan span => Spell(span),
        ProfileCheck check => $"{check.Clue} {check.Operator} [{Text(check.Values, config)}] (certainty {check.Certainty})",
        Condition condition => ConditionText.Format(condition, config),
        Vlan vlan => vlan.Tag == 0 ? vlan.Name : $"{vlan.Name} (tag {vlan.Tag})",
        Redirect redirect => redirect.Acl is null ? redirect.Url : $"{redirect.Url} (ACL {redirect.Acl})",
        ReplyItem { ValueDictionary: null } item => $"{item.Dictionary}:{item.Name} = {item.Value}",
        ReplyItem item => $"{item.Dictionary}:{item.Name} from {item.ValueDictionary}:{item.Value}",
        IEnumerable list => string.Join(", ", list.Cast<object>().Select(item => Text(item, config))) is { Length: > 0 } all
            ? all
            : null,
        _ => value.ToString(),
    };

    /// <summary>The most places that are still in order. The rest moved: one rule taken to the top moves no other.</summary>
    private static HashSet<int> LongestRise(List<int> places)
    {
        var (ends, previous) = (new List<int>(), new Dictionary<int, int>());
        foreach (var place in places.Distinct())
        {
            var length = ~ends.BinarySearch(place);
            previous[place] = length == 0 ? -1 : ends[length - 1];
            ends.RemoveRange(length, length < ends.Count ? 1 : 0);
            ends.Insert(length, place);
        }

        var rise = new HashSet<int>();
        for (var place = ends.LastOrDefault(-1); place >= 0; place = previous[place])
        {
            rise.Add(place);
        }

        return rise;
    }

    private sealed record Sides(ConfigSnapshot Before, ConfigSnapshot After);
}
