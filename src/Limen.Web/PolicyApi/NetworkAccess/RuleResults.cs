using System.Text.Json.Nodes;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Web.Ers.Model;
using static Limen.Web.PolicyApi.NetworkAccess.PolicyCalls;

namespace Limen.Web.PolicyApi.NetworkAccess;

/// <summary>The fields beside <c>rule</c>, which say what a rule of one kind gives.</summary>
internal interface IRuleResult<T> where T : Rule
{
    T Read(JsonObject sent, ConfigEdit edit, Mistakes mistakes);

    JsonObject Write(T rule, ConfigSnapshot config);
}

internal sealed class AuthenticationResult : IRuleResult<AuthenticationRule>
{
    private const string Source = "identitySourceName";

    /// <summary>In the order of <see cref="FailureChoice"/>.</summary>
    private static readonly string[] Choices = ["REJECT", "DROP", "CONTINUE"];

    private static readonly ErsField Fields = Shape(
        ErsField.Text(Source),
        ErsField.Choice("ifAuthFail", Choices) with { Default = "REJECT" },
        ErsField.Choice("ifUserNotFound", Choices) with { Default = "REJECT" },
        ErsField.Choice("ifProcessFail", Choices) with { Default = "DROP" });

    public AuthenticationRule Read(JsonObject sent, ConfigEdit edit, Mistakes mistakes)
    {
        var document = PolicyCalls.Read(sent, Fields, edit, mistakes).Document;
        var name = document.Text(Source);
        var source = name is null ? null : IdentitySource.Find(name, edit.Config);
        if (name is not null && source is null)
        {
            mistakes.Add(Source, $"there is no identity source named '{name}'");
        }

        FailureChoice Choice(string field) => (FailureChoice)Array.IndexOf(Choices, document.Text(field));
        return new()
        {
            SourceId = source?.Id ?? IdentitySequence.AllUserStoresId,
            IfAuthFail = Choice("ifAuthFail"),
            IfUserNotFound = Choice("ifUserNotFound"),
            IfProcessFail = Choice("ifProcessFail"),
        };
    }

    public JsonObject Write(AuthenticationRule rule, ConfigSnapshot config) => new()
    {
        [Source] = config.Find(rule.SourceId)!.Name,
        ["ifAuthFail"] = Choices[(int)rule.IfAuthFail],
        ["ifUserNotFound"] = Choices[(int)rule.IfUserNotFound],
        ["ifProcessFail"] = Choices[(int)rule.IfProcessFail],
    };
}

internal sealed class AuthorizationResult : IRuleResult<AuthorizationRule>
{
    private const string Profiles = "profile", Group = "securityGroup";

    private static readonly ErsField Fields = Shape(ErsField.List(Profiles, "", ErsField.Text("name")), ErsField.Text(Group));

    public AuthorizationRule Read(JsonObject sent, ConfigEdit edit, Mistakes mistakes)
    {
        var own = PolicyCalls.Read(sent, Fields, edit, mistakes);
        return new()
        {
            ProfileIds =
            [
                .. own.Document.Items(Profiles)
                    .Select(name => own.Named<AuthorizationProfile>(Profiles, (string?)name) ?? AuthorizationProfile.DenyId),
            ],
            SecurityGroupId = own.Named<SecurityGroup>(Group, own.Document.Text(Group)),
        };
    }

    public JsonObject Write(AuthorizationRule rule, ConfigSnapshot config) => new()
    {
        [Profiles] = rule.ProfileIds.ToArray(id => config.Find(id)!.Name),
        [Group] = rule.SecurityGroupId is { } group ? config.Find(group)!.Name : null,
    };
}
