using System.Text.Json.Nodes;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Web.Ers.Model;
using static Limen.Web.PolicyApi.NetworkAccess.PolicyCalls;

namespace Limen.Web.PolicyApi.NetworkAccess;

/// <summary>The names that sets and rules can give as their results. These lists have no envelope.</summary>
internal sealed class NameListCalls : IOpenApiCalls
{
    public void Map(OpenApiRoutes routes)
    {
        routes.Get($"{Root}identity-stores", call => call.AnswerAsync(IdentitySource.All(call.Config).ToArray(Row)));
        routes.Get($"{Root}authorization-profiles", ProfilesAsync);
        routes.Get($"{Root}profiles", ProfilesAsync); // The path that ciscoisesdk asks.
        routes.Get($"{Root}security-groups", call =>
            call.AnswerAsync(call.Config.All<SecurityGroup>().Where(group => group.Id != SecurityGroup.AnyId).ToArray(Row)));
        routes.Get($"{Root}service-names", call => call.AnswerAsync(call.Config.All<AllowedProtocols>().ToArray(protocols =>
        {
            var row = Row(protocols);
            (row["serviceType"], row["isLocalAuthorization"]) = ("allowedProtocols", false);
            return row;
        })));
    }

    private static Task ProfilesAsync(OpenApiCall call) => call.AnswerAsync(call.Config.All<AuthorizationProfile>().ToArray(Row));

    private static JsonObject Row(Entity entity) => new() { ["id"] = entity.Id, ["name"] = entity.Name };
}
