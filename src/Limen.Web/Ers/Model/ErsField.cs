using System.Text.Json.Nodes;

namespace Limen.Web.Ers.Model;

internal enum FieldType
{
    Text,
    Boolean,
    Integer,

    /// <summary>Named fields: see <see cref="ErsField.Fields"/>.</summary>
    Group,

    /// <summary>Items of one kind: see <see cref="ErsField.Item"/>.</summary>
    List,

    /// <summary>Text values under keys that the client chooses.</summary>
    Map,
}

/// <summary>Who may read a field. Those who may not get asterisks, and sending asterisks back keeps the value.</summary>
internal enum Secrecy
{
    None,

    /// <summary>Those who may write. Terraform compares shared secrets with its own state.</summary>
    Writers,
    Nobody,
}

/// <summary>
/// One field of a resource. This alone decides how it is read, checked and written in JSON and XML, and how the schemas and
/// the SDK page describe it. Limits that belong to the object itself are Core's, and are only described here.
/// </summary>
internal sealed record ErsField(string Name, FieldType Type, string Help = "")
{
    /// <summary>Whether a new object needs it. So does a PUT that replaces.</summary>
    public bool Required { get; init; }

    /// <summary>Written in answers and ignored in requests.</summary>
    public bool ReadOnly { get; init; }

    /// <summary>Kept and returned, with no effect on any login. It is stored in the object's Extras.</summary>
    public bool Inert { get; init; }

    /// <summary>It is kept as it was sent, like an inert field, but the resource reads it too.</summary>
    public bool AlsoActs { get; init; }

    /// <summary>Whether version 1.0 lacked it, so that answers in that dialect leave it out.</summary>
    public bool Modern { get; init; }

    public Secrecy Secrecy { get; init; }

    /// <summary>The value that it has when it was never set.</summary>
    public JsonNode? Default { get; init; }

    /// <summary>For text, the allowed values. Case is ignored in requests.</summary>
    public string[] Choices { get; init; } = [];

    /// <summary>For an integer, its bounds; for text, those of its length.</summary>
    public (long Least, long Most)? Range { get; init; }

    /// <summary>Other names that requests may use.</summary>
    public string[] Aliases { get; init; } = [];

    /// <summary>A group's fields, in their XML order.</summary>
    public IReadOnlyList<ErsField> Fields { get; init; } = [];

    /// <summary>Whether a group also keeps fields that it does not name, as they were sent. Those are inert.</summary>
    public bool Open { get; init; }

    /// <summary>A list's item. Its name is that of the XML element.</summary>
    public ErsField? Item { get; init; }

    public static ErsField Text(string name, string help = "") => new(name, FieldType.Text, help);

    public static ErsField Boolean(string name, bool? fallback, string help = "") =>
        new(name, FieldType.Boolean, help) { Default = fallback };

    public static ErsField Integer(string name, long least, long most, string help = "") =>
        new(name, FieldType.Integer, help) { Range = (least, most) };

    public static ErsField Choice(string name, string[] choices, string help = "") =>
        new(name, FieldType.Text, help) { Choices = choices };

    public static ErsField Group(string name, string help, params ErsField[] fields) =>
        new(name, FieldType.Group, help) { Fields = fields };

    public static ErsField List(string name, string help, ErsField item) => new(name, FieldType.List, help) { Item = item };

    public static ErsField Map(string name, string help = "") => new(name, FieldType.Map, help);

    /// <summary>The field of this group that a request means by <paramref name="name"/>.</summary>
    public ErsField? Find(string name)
    {
        for (var index = 0; index < Fields.Count; index++)
        {
            if (Fields[index].Name == name)
            {
                return Fields[index];
            }
        }

        return FindLoosely(name);
    }

    private ErsField? FindLoosely(string name) => Fields.FirstOrDefault(child =>
        child.Name.Equals(name, StringComparison.OrdinalIgnoreCase)
        || child.Aliases.Contains(name, StringComparer.OrdinalIgnoreCase));
}
