using System.Text.Json.Nodes;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Web.Ers.Model;
using static Limen.Web.PolicyApi.NetworkAccess.PolicyCalls;

namespace Limen.Web.PolicyApi.NetworkAccess;

/// <summary><c>condition</c>, the library, and <c>time-condition</c>, the entries in it that test the time.</summary>
internal sealed class LibraryCalls : IOpenApiCalls
{
    private const string All = "condition", Times = "time-condition";

    private static readonly ErsField Fields = Shape(ErsField.Text("name"), ErsField.Text("description"));

    private delegate LibraryCondition Finder(OpenApiCall call, ConfigSnapshot config);

    public void Map(OpenApiRoutes routes)
    {
        routes.Get(Root + All, call => ListAsync(call, All, (_, _) => true));
        routes.Get(Root + Times, call => ListAsync(call, Times, (entry, _) => entry.Condition is TimeCondition));
        foreach (var stage in Enum.GetValues<PolicyStage>())
        {
            routes.Get(
                $"{Root}{All}/{stage.ToString().ToLowerInvariant()}",
                call => ListAsync(call, All, (entry, config) => entry.Stage(config) <= stage));
        }

        routes.Post(Root + All, call => SaveAsync(call, All, null));
        routes.Post(Root + Times, call => SaveAsync(call, Times, null));
        MapEntry(routes, All, "{id}", (call, config) => call.Find<LibraryCondition>(config));
        MapEntry(routes, All, "condition-by-name/{**name}", FindByName);
        MapEntry(routes, Times, "{id}", FindTime);
    }

    private static LibraryCondition FindTime(OpenApiCall call, ConfigSnapshot config) =>
        call.Find<LibraryCondition>(config) is { Condition: TimeCondition } entry
            ? entry
            : throw OpenApiCall.NotFound($"time condition with the id '{call.Segment("id")}'");

    // The server leaves %2F in a path as it is, so a slash in a name arrives in either spelling.
    private static LibraryCondition FindByName(OpenApiCall call, ConfigSnapshot config)
    {
        var (library, name) = (config.All<LibraryCondition>(), call.Segment("name") ?? "");
        return library.Find(name) ?? library.Find(name.Replace("%2F", "/", StringComparison.OrdinalIgnoreCase))
            ?? throw OpenApiCall.NotFound($"condition named '{name}'");
    }

    private static void MapEntry(OpenApiRoutes routes, string path, string tail, Finder find)
    {
        var pattern = $"{Root}{path}/{tail}";
        routes.Get(pattern, call =>
        {
            var config = call.Config;
            return call.EnvelopeAsync(Write(call, path, find(call, config), config));
        });
        routes.Put(pattern, call => SaveAsync(call, path, find));
        routes.Delete(pattern, call => call.RemoveAsync(edit => edit.Remove(find(call, edit.Config))));
    }

    private static Task ListAsync(OpenApiCall call, string path, Func<LibraryCondition, ConfigSnapshot, bool> isListed)
    {
        var config = call.Config;
        return call.EnvelopeAsync(
            config.All<LibraryCondition>().Where(entry => isListed(entry, config)).ToArray(e => Write(call, path, e, config)));
    }

    private static Task SaveAsync(OpenApiCall call, string path, Finder? find) => call.SaveAsync(
        (sent, edit, mistakes) =>
        {
            var old = find?.Invoke(call, edit.Config);
            if (path == Times && sent.Member("conditionType") is null)
            {
                sent["conditionType"] = ConditionWriter.Time;
            }

            var own = Read(sent, Fields, edit, mistakes);
            var condition = new ConditionReader(edit, mistakes).ReadEntry(sent);
            if (path == Times && condition is not TimeCondition)
            {
                mistakes.Add("conditionType", $"it must be {ConditionWriter.Time}");
            }

            var entry = old is null ? new() { Condition = condition } : old with { Condition = condition };
            return edit.Put(entry with { Name = own.Name, Description = own.Document.Text("description") }).Id;
        },
        (id, config) => Write(call, path, config.All<LibraryCondition>().Find(id)!, config));

    private static JsonObject Write(OpenApiCall call, string path, LibraryCondition entry, ConfigSnapshot config)
    {
        var json = ConditionWriter.WriteEntry(entry, config);
        json["link"] = call.Link($"{path}/{entry.Id}");
        return json;
    }
}
