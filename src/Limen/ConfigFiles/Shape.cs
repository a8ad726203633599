using System.Reflection;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Text;

namespace Limen.ConfigFiles;

/// <summary>
/// How a record is spelled: one key for each property that an operator sets, left out where it has its default. The keys follow
/// from the properties, so a new property cannot be forgotten.
/// </summary>
/// <param name="blank">The record with every default.</param>
/// <param name="targets">For each key that holds ids, the type of what they refer to.</param>
internal sealed class Shape(object blank, params (string Key, Type Type)[] targets) : Codec
{
    private static readonly MethodInfo Clone =
        typeof(object).GetMethod(nameof(MemberwiseClone), BindingFlags.Instance | BindingFlags.NonPublic)!;

    public Type Type => blank.GetType();

    /// <summary>A key whose value may stand for the whole record: <c>vlan: 10</c>.</summary>
    public string? ShortForm { get; init; }

    public IReadOnlyList<Field> Fields => field ??=
    [
        .. from property in ConfigDifference.FieldsOf(Type)
           where property.Name != nameof(Entity.Extras)
           let key = ConfigDifference.NameOf(property)
           select new Field(key, property, Codecs.For(property.PropertyType, targets.FirstOrDefault(t => t.Key == key).Type)),
    ];

    /// <summary>Notes the keys that are not among <paramref name="allowed"/>.</summary>
    public static void CheckKeys(MapNode map, IEnumerable<string> allowed, Mistakes mistakes)
    {
        foreach (var (key, _) in map.Entries.Where(entry => !allowed.Contains(entry.Key.Text)))
        {
            var hint = NearName.Hint(key.Text, allowed);
            mistakes.Add(key, $"unknown key {Printable.Quote(key.Text)} (allowed here: {string.Join(", ", allowed)}){hint}");
        }
    }

    public override Node Write(object value, ConfigSnapshot config)
    {
        var entries = new List<(TextNode Key, Node Value)>();
        var set = Fields.Where(each => !Equals(each.Property.GetValue(value), each.Property.GetValue(blank)));
        foreach (var (key, property, codec) in set)
        {
            var own = property.GetValue(value) is var held && held is Secret ? VariableFor(key, (Entity)value) : held;
            entries.Add((new(key), own is null ? new Node() : codec.Write(own, config)));
        }

        return entries is [var (only, text)] && only.Text == ShortForm ? text : new MapNode(entries);
    }

    // Starting from the present record keeps what files do not hold: its id, its secrets and the fields without effect.
    protected override object Read(string key, Node node, object? present, Reading reading)
    {
        var map = node as MapNode ?? (ShortForm is not null && node is TextNode ? new MapNode([(new(ShortForm), node)]) : null)
            ?? throw new FormatException($"expected keys and values, such as '{Fields[0].Key}: ...'");
        CheckKeys(map, Fields.Select(each => each.Key), reading.Mistakes);
        var record = Clone.Invoke(present ?? blank, null)!;
        foreach (var (name, property, codec) in Fields)
        {
            var old = present is null ? null : property.GetValue(present);
            var usual = old is Secret ? old : WithIdsOf(old, property.GetValue(blank));

            // An empty value is not taken for the default, which may be the wider one.
            property.SetValue(record, (map[name] is { } given ? codec.TryRead(name, given, old, reading) : null) ?? usual);
        }

        return record;
    }

    private static string VariableFor(string key, Entity owner) => string.Concat(
        key.Select(c => char.IsUpper(c) ? $"_{c}" : $"{c}").Append("_")
            .Concat(owner.Name.Select(c => char.IsAsciiLetterOrDigit(c) ? $"{c}" : "_"))).ToUpperInvariant();

    /// <summary>A list of rules that the file leaves out is its default rule alone, and that keeps its id.</summary>
    private static object? WithIdsOf(object? old, object? usual) => (old, usual) switch
    {
        (IReadOnlyList<Rule> and [.., var last], IReadOnlyList<AuthenticationRule> and [var rule]) =>
            Core.Collections.ValueList.Create([rule with { Id = last.Id }]),
        (IReadOnlyList<Rule> and [.., var last], IReadOnlyList<AuthorizationRule> and [var rule]) =>
            Core.Collections.ValueList.Create([rule with { Id = last.Id }]),
        _ => usual,
    };

    internal sealed record Field(string Key, PropertyInfo Property, Codec Codec);
}
