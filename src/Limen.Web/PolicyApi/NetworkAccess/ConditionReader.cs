using System.Text.Json.Nodes;
using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Web.Ers.Model;
using static Limen.Web.PolicyApi.NetworkAccess.ConditionWriter;
using static Limen.Web.PolicyApi.NetworkAccess.PolicyCalls;

namespace Limen.Web.PolicyApi.NetworkAccess;

/// <summary>Reads conditions in ISE's shape. The limit on a body's depth bounds the recursion.</summary>
internal sealed class ConditionReader(ConfigEdit edit, Mistakes mistakes)
{
    /// <summary>Takes the place of a condition that could not be read. It is valid, and is never stored.</summary>
    private static readonly Condition Unreadable = new TimeCondition();

    private static readonly ErsField InRule = Head(Reference, Attributes, And, Or, Time);
    private static readonly ErsField InLibrary =
        Head(Library + Attributes, Library + And, Library + Or, Attributes, And, Or, Time);
    private static readonly ErsField ReferenceFields = Shape(ErsField.Text("id"), ErsField.Text("name"));

    private static readonly ErsField AttributeFields = Shape(
        Needed("dictionaryName"), Needed("attributeName"), Needed("operator"), Needed("attributeValue"),
        ErsField.Text("dictionaryValue"));

    public Condition Read(JsonNode? sent, string path) => Read(sent, InRule, path);

    /// <summary>The condition at the top of a library entry.</summary>
    public Condition ReadEntry(JsonObject sent) => Read(sent, InLibrary, "");

    private static ErsField Head(params string[] types) =>
        Shape(ErsField.Choice("conditionType", types) with { Required = true }, ErsField.Boolean("isNegate", false));

    private Condition Read(JsonNode? node, ErsField head, string path)
    {
        if (node is not JsonObject sent)
        {
            mistakes.Add(path, "it must be an object");
            return Unreadable;
        }

        var prefix = path.Length == 0 ? "" : $"{path}.";
        Submission Fields(ErsField shape) => PolicyCalls.Read(sent, shape, edit, mistakes, prefix);
        var common = Fields(head).Document;
        var condition = common.Text("conditionType")?.Replace(Library, "") switch
        {
            Attributes => ReadTest(Fields(AttributeFields).Document),
            And => new AllOf(ReadChildren(sent, prefix)),
            Or => new AnyOf(ReadChildren(sent, prefix)),
            Reference => ReadReference(Fields(ReferenceFields), prefix),
            Time => TimeConditionForm.Read(Fields(TimeConditionForm.Fields), prefix),
            _ => Unreadable,
        };
        return condition with { Negate = common.Flag("isNegate") };
    }

    private static Condition ReadTest(JsonObject test) =>
        AttributeFields.Fields.Any(field => field.Required && test[field.Name] is null)
            ? Unreadable
            : new AttributeCondition(test.Text("dictionaryName")!, test.Text("attributeName")!, test.Text("attributeValue")!)
            {
                Operator = test.Text("operator")!,
                ValueDictionary = test.Text("dictionaryValue"),
            };

    private ValueList<Condition> ReadChildren(JsonObject block, string prefix) =>
        [.. (block.Member("children") as JsonArray ?? []).Select((child, index) => Read(child, $"{prefix}children[{index}]"))];

    private Condition ReadReference(Submission reference, string prefix)
    {
        var (id, name) = (reference.Document.Text("id"), reference.Document.Text("name"));
        if ((id ?? name) is null)
        {
            mistakes.Missing($"{prefix}id");
        }

        var found = id is null ? reference.Named<LibraryCondition>($"{prefix}name", name) : reference.ParseId($"{prefix}id", id);
        return found is { } target ? new ConditionReference(target) : Unreadable;
    }
}
