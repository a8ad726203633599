using System.Collections;
using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Core.Devices;
using Limen.Core.Identities;
using Limen.Core.Policy;
using Limen.Core.Profiling;
using Limen.Text;

namespace Limen.ConfigFiles;

/// <summary>The spelling of each type that a field can have.</summary>
internal static class Codecs
{
    private static readonly Dictionary<Type, Codec> ByType = new()
    {
        [typeof(string)] = new Word<string>(text => text, text => text),
        [typeof(bool)] = new Word<bool>(Values.Boolean, value => value ? "true" : "false"),
        [typeof(int)] = new Word<int>(Number, value => $"{value}"),
        [typeof(MacAddress)] = new Word<MacAddress>(Values.Mac, mac => mac.ToString()),
        [typeof(IPNetwork)] = new Word<IPNetwork>(Values.Network, Addresses.Format),
        [typeof(ReplyItem)] = new Word<ReplyItem>(Item, item => item.ValueDictionary is null
            ? $"{item.Dictionary}:{item.Name} = {item.Value}"
            : $"{item.Dictionary}:{item.Name} from {item.ValueDictionary}:{item.Value}"),
        [typeof(Condition)] = new ConditionLine(),
        [typeof(TimeSpan)] = new Word<TimeSpan>(
            text => text is "0" or "0s" ? TimeSpan.Zero : Values.Duration(text), ConfigDifference.Spell),
        [typeof(ProfileCheck)] = new ProfileCheckCodec(),
        [typeof(Secret)] = new SecretVariable(),
    };

    /// <summary>The codec of a type, where an id is that of a <paramref name="target"/>.</summary>
    public static Codec For(Type type, Type? target) => type switch
    {
        _ when Nullable.GetUnderlyingType(type) is { } inner => For(inner, target),
        _ when ByType.TryGetValue(type, out var codec) => codec,
        _ when type == typeof(Guid) && target == typeof(Entity) => new SubjectCodec(),
        _ when type == typeof(Guid) && target is not null => new Reference(target),
        { IsEnum: true } => Choice(type),
        { IsGenericType: true, GenericTypeArguments: [var item] } when type.GetGenericTypeDefinition() == typeof(ValueList<>) =>
            (Codec)Activator.CreateInstance(typeof(ListOf<>).MakeGenericType(item), For(item, target))!,
        _ => Sections.Parts.FirstOrDefault(part => part.Type == type)
            ?? throw new NotSupportedException($"A {type} has no spelling in a file, or an id does not say what it refers to."),
    };

    private static int Number(string text) => int.TryParse(text, CultureInfo.InvariantCulture, out var number)
        ? number
        : throw Values.Refuse(text, "is not a whole number");

    private static Word<Enum> Choice(Type type)
    {
        var choices = Enum.GetValues(type).Cast<Enum>().Select(value => (ConfigDifference.NameOf(value), value)).ToArray();
        return new(text => Values.OneOf(text, choices), ConfigDifference.NameOf);
    }

    private static ReplyItem Item(string text)
    {
        const RegexOptions Options = RegexOptions.NonBacktracking | RegexOptions.Singleline;
        return Regex.Match(text, @"^([^:]+):([^ =]+) (?:= |from ([^:]+):)(.*)\z", Options) is { Success: true, Groups: var parts }
            ? new(parts[1].Value, parts[2].Value, parts[4].Value, parts[3].Success ? parts[3].Value : null)
            : throw Values.Refuse(text, "is not like 'Radius:Class = staff' or 'Radius:Class from InternalUser:Name'");
    }

    private sealed class Word<T>(Func<string, T> parse, Func<T, string> format) : Codec where T : notnull
    {
        public override Node Write(object value, ConfigSnapshot config) => new TextNode(format((T)value));

        protected override object Read(string key, Node node, object? present, Reading reading) => parse(TextOf(node));
    }

    private sealed class Reference(Type target) : Codec
    {
        private readonly EntityKind[] _kinds = [.. EntityKind.All.Where(kind => kind.Type.IsAssignableTo(target))];

        public override Node Write(object value, ConfigSnapshot config) => new TextNode(config.Find((Guid)value)!.Name);

        protected override object Read(string key, Node node, object? present, Reading reading)
        {
            var (name, tables) = (TextOf(node), _kinds.Select(reading.Edit.Config.All));
            return tables.Select(table => table.Find(name)).OfType<Entity>().FirstOrDefault()?.Id ?? throw new FormatException(
                $"there is no {_kinds[0].Label} {Printable.Quote(name)}"
                + NearName.Hint(name, tables.SelectMany(table => table.Entities, (_, entity) => entity.Name)));
        }
    }

    private sealed class ConditionLine : Codec
    {
        public override Node Write(object value, ConfigSnapshot config) =>
            new TextNode(ConditionText.Format((Condition)value, config));

        // The APIs can store several trees that read the same, and an unchanged line must change nothing.
        protected override object Read(string key, Node node, object? present, Reading reading)
        {
            var (config, text) = (reading.Edit.Config, TextOf(node));
            var stored = present is Condition old ? ConditionText.Format(old, config) : null;
            if (text == stored)
            {
                return present!;
            }

            var condition = ConditionText.Parse(text, config);
            return ConditionText.Format(condition, config) == stored ? present! : condition;
        }
    }

    private sealed class SecretVariable : Codec
    {
        /// <summary>Given the variable's name, never the secret.</summary>
        public override Node Write(object value, ConfigSnapshot config) =>
            new MapNode([(new("env"), new TextNode((string)value))]);

        protected override object Read(string key, Node node, object? present, Reading reading) =>
            node is not MapNode { Entries: [({ Text: "env" }, TextNode { Text: var variable })] }
                ? throw new FormatException("a secret does not belong here; name its variable, as in {env: SWITCH1_SECRET}")
                : reading.Variable(variable) is { } text ? new Secret(text)
                : present ?? throw new FormatException($"the environment variable {Printable.Quote(variable)} is not set");
    }

    private sealed class ListOf<T>(Codec item) : Codec
    {
        public override Node Write(object value, ConfigSnapshot config) =>
            new ListNode([.. ((IEnumerable)value).Cast<object>().Select(each => item.Write(each, config))]);

        protected override object Read(string key, Node node, object? present, Reading reading)
        {
            // Text stands for the list of its lines: one name needs no brackets, and an ACL can be pasted as a block.
            var nodes = (node as ListNode)?.Items ?? (node as TextNode)?.Text
                .Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                .Select(line => (Node)new TextNode(line) { Line = node.Line }).ToList()
                ?? throw new FormatException("expected a list");
            var rules = (present as IEnumerable<Rule> ?? []).ToLookup(rule => rule.Name, StringComparer.OrdinalIgnoreCase);
            var before = reading.Mistakes.Count;
            var items = nodes.Select(each =>
                item.TryRead(key, each, rules[(each as MapNode)?.Name ?? ""].FirstOrDefault(), reading));
            ValueList<T> list = [.. items.OfType<T>()];
            if (node is TextNode && reading.Mistakes.Count > before)
            {
                reading.Mistakes.Blame(node);
            }

            return list;
        }
    }
}
