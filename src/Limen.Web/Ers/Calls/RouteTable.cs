using Limen.Core.Operations;
using Limen.Web.Ers.Model;
using Limen.Web.Ers.Resources;
using Microsoft.AspNetCore.Http;

namespace Limen.Web.Ers.Calls;

/// <summary>What a method and a path ask for. Without an action there is no such call.</summary>
internal sealed record Route(string Operation, Resource? Resource, ErsAction? Action, string Argument = "")
{
    /// <summary>The methods that the path does take.</summary>
    public string[] Allowed { get; init; } = [];

    public bool IsByName => Action?.Path == RouteTable.ByName;

    public ErsException Refusal(HttpResponse response)
    {
        if (Allowed.Length == 0)
        {
            var known = string.Join(", ", Catalog.All.Select(resource => resource.Path).Order());
            return new(
                ErsError.NoResource,
                Resource is null ? $"There is no such resource. There are: {known}." : $"{Resource.Path} has no such call.");
        }

        response.Headers.Allow = string.Join(", ", Allowed);
        return new(ErsError.Method, Resource?.WhyReadOnly ?? "The requested Method is not supported for that resource!");
    }
}

/// <summary>Every call under <c>/ers/config/</c>.</summary>
internal sealed class RouteTable(ListCalls lists, BulkCalls bulk, IDeployment? deployment)
{
    public const string ByName = "name/{name}";

    private const string ById = "{id}";

    private static readonly ErsAction[] ServerActions =
    [
        new("GET", "deploymentinfo/versioninfo", "versioninfo", request => request.Answers.VersionInfoAsync(0)),
        new("GET", "op/systemconfig/iseversion", "iseversion", request =>
            request.Answers.OperationResultAsync(("version", LimenWeb.ApiLevel), ("patch information", "0"))),
    ];

    private readonly Dictionary<string, (Resource?, ErsAction[])> _byPath = Catalog.All
        .Select(resource => resource is NodeResource ? new NodeResource(deployment) : resource)
        .ToDictionary(
            resource => resource.Path,
            resource => ((Resource?)resource, ActionsOf(resource, lists, bulk)),
            StringComparer.OrdinalIgnoreCase);

    public Route Find(string method, string[] segments)
    {
        var (resource, actions) = _byPath.GetValueOrDefault(segments.FirstOrDefault(""), (null, ServerActions));
        var rest = resource is null ? segments : segments[1..];

        // Not every client escapes a slash in a name.
        rest = rest is ["name", _, _, ..] ? ["name", string.Join('/', rest[1..])] : rest;
        var path = Array.Find(actions, action => Matches(action.Segments, rest))?.Path;
        var wanted = HttpMethods.IsHead(method) ? HttpMethods.Get : method;
        var found = Array.Find(actions, action => action.Path == path && action.Method == wanted);
        var operation = $"{method}-{found?.Verb ?? "unknown"}-{resource?.Path ?? "server"}";
        if (found is null)
        {
            return new(operation, resource, null) { Allowed = [.. actions.Where(a => a.Path == path).Select(a => a.Method)] };
        }

        var argument = Array.FindIndex(found.Segments, IsArgument);
        return new(operation, resource, found, argument < 0 ? "" : rest[argument]);
    }

    // The first path that matches wins, so words come before arguments.
    private static ErsAction[] ActionsOf(Resource resource, ListCalls lists, BulkCalls bulk)
    {
        ErsAction[] bulkActions =
        [
            new("PUT", "bulk", "bulk", bulk.SubmitAsync),
            new("PUT", "bulk/submit", "bulk", bulk.SubmitAsync),
            new("GET", "bulk/{bulkId}", "bulk status", bulk.StatusAsync),
        ];
        ErsAction[] before =
        [
            new("GET", "", "getAll", lists.ServeAsync),
            new("POST", "", "create", ObjectCalls.CreateAsync),
            new("GET", "versioninfo", "versioninfo", request => request.Answers.VersionInfoAsync(resource.MinorVersion)),
            .. ObjectActions(ByName, " by name"),
            .. resource.TakesBulk ? bulkActions : [],
        ];
        bool IsOffered(ErsAction action) => action.Method == HttpMethods.Get || resource.IsEditable
            || bulkActions.Concat(resource.Actions).Contains(action);
        return [.. before.Concat(resource.Actions).Concat(ObjectActions(ById, "")).Where(IsOffered)];
    }

    private static ErsAction[] ObjectActions(string path, string suffix) =>
    [
        new("GET", path, $"get{suffix}", ObjectCalls.GetAsync),
        new("PUT", path, $"update{suffix}", request => ObjectCalls.UpdateAsync(request, request.Resource.PutMode)),
        new("PATCH", path, $"patch{suffix}", request => ObjectCalls.UpdateAsync(request, WriteMode.Merge)),
        new("DELETE", path, $"delete{suffix}", ObjectCalls.DeleteAsync),
    ];

    private static bool IsArgument(string segment) => segment[0] == '{';

    private static bool Matches(string[] pattern, string[] segments)
    {
        var matches = pattern.Length == segments.Length;
        for (var index = 0; matches && index < pattern.Length; index++)
        {
            matches = IsArgument(pattern[index]) || pattern[index].Equals(segments[index], StringComparison.OrdinalIgnoreCase);
        }

        return matches;
    }
}
