using System.Text.Json.Nodes;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Web.Ers.Model;

namespace Limen.Web.PolicyApi.NetworkAccess;

/// <summary>Writes conditions in ISE's shape, with the present names of what they refer to.</summary>
internal static class ConditionWriter
{
    public const string Attributes = "ConditionAttributes", And = "ConditionAndBlock", Or = "ConditionOrBlock";
    public const string Reference = "ConditionReference", Time = "TimeAndDateCondition";

    /// <summary>Goes before the type of a test or a block at the top of a library entry.</summary>
    public const string Library = "Library";

    public static JsonObject Write(Condition condition, ConfigSnapshot config) => Write(condition.Resolve(config), config, "");

    public static JsonObject WriteEntry(LibraryCondition entry, ConfigSnapshot config)
    {
        // A reference has an id and a name of its own, so at the top it needs a block around it.
        var top = entry.Condition is ConditionReference ? new AllOf([entry.Condition]) : entry.Condition;
        return Named(Write(top.Resolve(config), config, Library), entry);
    }

    private static JsonObject Write(Condition condition, ConfigSnapshot config, string prefix)
    {
        var (type, json) = condition switch
        {
            AttributeCondition test => (prefix + Attributes, new JsonObject
            {
                ["dictionaryName"] = test.Dictionary,
                ["attributeName"] = test.Attribute,
                ["operator"] = test.Operator,
                ["dictionaryValue"] = test.ValueDictionary,
                ["attributeValue"] = test.Value,
            }),
            ConditionBlock block => (prefix + (block is AllOf ? And : Or), new JsonObject
            {
                ["children"] = block.Children.ToArray(child => Write(child, config, "")),
            }),
            ConditionReference reference => (Reference, Named([], config.Find(reference.Id)!)),
            _ => (Time, TimeConditionForm.Write((TimeCondition)condition)),
        };
        json.Insert(0, "link", null);
        json.Insert(1, "conditionType", type);
        json.Insert(2, "isNegate", condition.Negate);
        return json;
    }

    private static JsonObject Named(JsonObject json, Entity entry)
    {
        (json["name"], json["id"], json["description"]) = (entry.Name, entry.Id, entry.Description);
        return json;
    }
}
