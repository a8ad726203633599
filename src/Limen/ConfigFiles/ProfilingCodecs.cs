using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Profiling;
using Limen.Text;

namespace Limen.ConfigFiles;

/// <summary>A profile's check. It is validated as it is read, so that a mistake gets its own line and not the list's.</summary>
internal sealed class ProfileCheckCodec : Codec
{
    public static Shape Shape { get; } = new(new ProfileCheck("", "", [], 0));

    public override Node Write(object value, ConfigSnapshot config) => Shape.Write(value, config);

    protected override object Read(string key, Node node, object? present, Reading reading)
    {
        if (node is not MapNode map || Shape.Fields.Any(each => map[each.Key] is null && each.Key != "certainty"))
        {
            throw new FormatException("each is like {clue: OUI, operator: contains, values: [Xerox], certainty: 20}");
        }

        var check = (ProfileCheck)Shape.TryRead(key, node, null, reading)!;
        var trial = new ConfigEdit(ConfigSnapshot.Empty);
        trial.Put(new EndpointProfile { Name = key, Checks = [check] });
        return trial.Validate() is [var problem, ..] ? throw new FormatException(problem.Message) : check;
    }
}

/// <summary>What a requirement applies to, as <c>group/Laptops</c>. A name that is unique needs no prefix.</summary>
internal sealed class SubjectCodec : Codec
{
    private static readonly (string Prefix, EntityKind Kind)[] Kinds =
    [
        ("profile/", EntityKind.Of(typeof(EndpointProfile))),
        ("logicalProfile/", EntityKind.Of(typeof(LogicalProfile))),
        ("group/", EntityKind.Of(typeof(EndpointGroup))),
    ];

    public override Node Write(object value, ConfigSnapshot config) => new TextNode(Spell(config.Find((Guid)value)!));

    protected override object Read(string key, Node node, object? present, Reading reading)
    {
        var (text, config) = (TextOf(node), reading.Edit.Config);
        var named = Kinds.Where(each => text.StartsWith(each.Prefix, StringComparison.Ordinal)).ToArray();
        var (kinds, name) = named is [var (prefix, _)] ? (named, text[prefix.Length..]) : (Kinds, text);
        var tables = kinds.Select(each => config.All(each.Kind)).ToList();
        return tables.Select(table => table.Find(name)).OfType<Entity>().ToList() switch
        {
            [var only] => only.Id,
            [] => throw new FormatException(
                $"there is no {string.Join(" or ", kinds.Select(each => each.Kind.Label))} {Printable.Quote(name)}"
                + NearName.Hint(name, tables.SelectMany(table => table.Entities, (_, entity) => entity.Name))),
            var several => throw Values.Refuse(text, $"is ambiguous; write {string.Join(" or ", several.Select(Spell))}"),
        };
    }

    private static string Spell(Entity entity) => Kinds.First(each => each.Kind.Type == entity.GetType()).Prefix + entity.Name;
}
