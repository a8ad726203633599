using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Web.Ers;
using Limen.Web.Ers.Model;
using static Limen.Web.PolicyApi.NetworkAccess.PolicyCalls;

namespace Limen.Web.PolicyApi.NetworkAccess;

/// <summary><c>dictionaries</c>: what conditions can test. They follow from the rest of the configuration.</summary>
internal sealed class DictionaryCalls : IOpenApiCalls
{
    private const string Path = "dictionaries";

    public void Map(OpenApiRoutes routes)
    {
        const string All = Root + Path, One = All + "/{dictionary}", Members = One + "/attribute", Member = Members + "/{name}";
        routes.Get(All, call => call.EnvelopeAsync(
            call.Config.Attributes.All.Select(attribute => attribute.Dictionary).Distinct().ToArray(name => Write(call, name))));
        routes.Get(One, call => call.EnvelopeAsync(Write(call, Named(call, call.Config)[0].Dictionary)));
        routes.Get(Members, call => ListAsync(call, config => Named(call, config)));
        routes.Get(Member, call =>
        {
            var (config, name) = (call.Config, call.Segment("name"));
            return call.EnvelopeAsync(Write(
                Named(call, config).Find(attribute => attribute.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                    ?? throw OpenApiCall.NotFound($"attribute '{name}' in this dictionary"),
                config));
        });
        foreach (var stage in Enum.GetValues<PolicyStage>())
        {
            routes.Get(
                $"{All}/{stage.ToString().ToLowerInvariant()}",
                call => ListAsync(call, config => config.Attributes.All.Where(attribute => attribute.Stage <= stage)));
        }

        foreach (var (list, item) in new[] { (All, One), (Members, Member) })
        {
            routes.Post(list, RefuseWrite);
            routes.Put(item, RefuseWrite);
            routes.Delete(item, RefuseWrite);
        }
    }

    private static Task RefuseWrite(OpenApiCall call)
    {
        call.Http.Response.Headers.Allow = "GET";
        throw new ErsException(
            ErsError.Method,
            "Dictionaries are read-only. To add an attribute, add a custom attribute, a device group tree, a network condition "
            + "or an attribute of a directory.");
    }

    private static List<PolicyAttribute> Named(OpenApiCall call, ConfigSnapshot config)
    {
        var name = call.Segment("dictionary");
        var members = config.Attributes.All.Where(a => a.Dictionary.Equals(name, StringComparison.OrdinalIgnoreCase)).ToList();
        return members.Count > 0 ? members : throw OpenApiCall.NotFound($"dictionary '{name}'");
    }

    private static Task ListAsync(OpenApiCall call, Func<ConfigSnapshot, IEnumerable<PolicyAttribute>> attributes)
    {
        var config = call.Config;
        return call.EnvelopeAsync(attributes(config).ToArray(attribute => Write(attribute, config)));
    }

    private static JsonObject Write(OpenApiCall call, string name) => new()
    {
        ["id"] = IdOf(name),
        ["name"] = name,
        ["description"] = null,
        ["version"] = "1",
        ["dictionaryAttrType"] = call.Config.Radius.Any(term => term.Dictionary == name) ? "MSG_ATTR" : "ENTITY_ATTR",
        ["link"] = call.Link($"{Path}/{Uri.EscapeDataString(name)}"),
    };

    private static JsonObject Write(PolicyAttribute attribute, ConfigSnapshot config)
    {
        var term = config.Radius.FirstOrDefault(term => term.Name == attribute.Name && term.Dictionary == attribute.Dictionary);
        var values = attribute.Objects?.Invoke(config).Select(named => named.Text) ?? attribute.Choices;
        return new()
        {
            ["id"] = IdOf(attribute.ToString()),
            ["name"] = attribute.Name,
            ["internalName"] = attribute.Name,
            ["dictionaryName"] = attribute.Dictionary,
            ["description"] = attribute.Description,
            ["dataType"] = attribute.Kind switch
            {
                ValueKind.Number => "LONG",
                ValueKind.TrueOrFalse => "BOOLEAN",
                ValueKind.Address => "IP",
                ValueKind.Date => "DATE",
                _ => "STRING",
            },
            ["directionType"] = term is { MayBeSent: true } ? "BOTH" : "IN",
            ["allowedValues"] =
                values.ToArray(value => new JsonObject { ["key"] = value, ["value"] = value, ["isDefault"] = false }),
        };
    }

    /// <summary>Nothing stores these ids, so they are made from the names.</summary>
    private static Guid IdOf(string name) => new(SHA256.HashData(Encoding.UTF8.GetBytes(name)).AsSpan(0, 16));
}
