using Limen.Web.Ers.Model;

namespace Limen.Web.Ers.Sdk;

/// <summary>What the page, the schemas and the OpenAPI description say about a field.</summary>
internal static class FieldNotes
{
    public static IEnumerable<string> Marks(ErsField field) => new[]
    {
        field.Required ? "Required" : null,
        field.ReadOnly ? "Read-only" : null,
        field is { Inert: true, AlsoActs: false } ? "Stored without effect" : null,
        field.Secrecy switch { Secrecy.Nobody => "Never returned", Secrecy.Writers => "Masked for operators", _ => null },
    }.OfType<string>();

    public static string Sentences(ErsField field) =>
        string.Join(' ', Marks(field).Select(mark => $"{mark}.").Prepend(field.Help)).Trim();

    public static string Type(ErsField field) => field switch
    {
        { Type: FieldType.Boolean } => "boolean",
        { Type: FieldType.Integer, Range: var (least, most) } => $"{least} to {most}",
        { Type: FieldType.Integer } => "integer",
        { Type: FieldType.Map } => "map of text",
        { Item: { } item } => item.Type == FieldType.Group ? "list of objects" : $"list of {Type(item)}",
        { Type: FieldType.Group } => field.Open ? "object, any fields" : "object",
        { Choices.Length: > 0 } => string.Join(", ", field.Choices),
        { Range: var (_, most) } => $"text, up to {most}",
        _ => "text",
    };
}
