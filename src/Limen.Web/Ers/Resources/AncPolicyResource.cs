using System.Text.Json.Nodes;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Web.Ers.Model;
using static Limen.Web.Ers.Model.ErsField;

namespace Limen.Web.Ers.Resources;

internal sealed class AncPolicyResource : Resource<AncPolicy>
{
    /// <summary>In the order of <see cref="AncAction"/>.</summary>
    private static readonly string[] ActionNames = ["QUARANTINE", "PORTBOUNCE", "SHUTDOWN", "REAUTHENTICATE"];

    public override string Path => "ancpolicy";

    public override string JsonRoot => "ErsAncPolicy";

    public override string Namespace => "anc";

    public override int MinorVersion => 0;

    public override string Summary => "A named response to a threat, to be applied to endpoints. Its id is its name.";

    public override bool TakesBulk => true;

    public override IReadOnlyList<ErsField> Fields { get; } =
        [List("actions", "What applying it does.", Choice("action", ActionNames)) with { Required = true }];

    public override string Example => """{"name":"Bounce","actions":["PORTBOUNCE"]}""";

    public override string IdOf(Entity entity) => entity.Name;

    public override Entity? Find(ConfigSnapshot config, string id) => FindByName(config, id);

    // Some clients write PORT_BOUNCE.
    protected override JsonObject Prepare(JsonObject sent) => sent.Member("actions") is JsonArray actions
        ? Documents.Merge(sent, new()
        {
            ["actions"] = actions.ToArray(name => name is JsonValue ? name.ToString().Replace("_", "") : name?.DeepClone()),
        })
        : sent;

    protected override JsonObject Write(AncPolicy entity, ConfigSnapshot config) =>
        new() { ["actions"] = entity.Actions.ToArray(action => ActionNames[(int)action]) };

    protected override AncPolicy Read(Submission submission, AncPolicy? existing)
    {
        if (existing is not null && existing.Name != submission.Name)
        {
            submission.Mistakes.Add("name", "it is the policy's id, and cannot change");
        }

        var actions = submission.Document.Items("actions").Select(name => Array.IndexOf(ActionNames, (string?)name));
        return new() { Name = submission.Name, Actions = [.. actions.Where(index => index >= 0).Distinct().Cast<AncAction>()] };
    }
}
