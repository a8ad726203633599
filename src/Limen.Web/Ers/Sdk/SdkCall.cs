using Limen.Web.Ers.Model;
using Limen.Web.Ers.Resources;

namespace Limen.Web.Ers.Sdk;

/// <summary>What a request or an answer carries.</summary>
internal enum Payload
{
    None,

    /// <summary>A whole object.</summary>
    Object,

    /// <summary>Only the fields that shall change.</summary>
    Changes,
    SearchResult,
    UpdatedFields,
    VersionInfo,
    BulkRequest,
    BulkStatus,
    OperationResult,
}

/// <summary>One call of the API, as the page and the OpenAPI description show it.</summary>
/// <param name="Title">What it does.</param>
/// <param name="Method">The HTTP method.</param>
/// <param name="Tail">What follows the resource in the path, with parameters in braces.</param>
/// <param name="Status">The status of a success.</param>
/// <param name="Sends">The request's body.</param>
/// <param name="Answers">The answer's body.</param>
internal sealed record SdkCall(
    string Title, string Method, string Tail, int Status, Payload Sends = Payload.None, Payload Answers = Payload.None)
{
    public static readonly SdkCall Create = new("Create", "POST", "", 201, Payload.Object);

    /// <summary>The query of its example.</summary>
    public string Query { get; init; } = "";

    public bool GivesLocation => Status is 201 or 202;

    public string Path(Resource resource) => $"/ers/config/{resource.Path}{Tail}";

    /// <summary>A resource's calls, in an order in which they can be tried.</summary>
    public static IEnumerable<SdkCall> Of(Resource resource)
    {
        var (put, putBody) = resource.PutMode == WriteMode.Merge ? ("Update", Payload.Changes) : ("Replace", Payload.Object);
        SdkCall[] calls =
        [
            Create,
            new("List", "GET", "", 200, Answers: Payload.SearchResult) { Query = "?filter=name.EQ.{name}&size=20&page=1" },
            .. ByIdAndName(new("Get", "GET", "", 200, Answers: Payload.Object)),
            .. ByIdAndName(new(put, "PUT", "", 200, putBody, Payload.UpdatedFields)),
            .. ByIdAndName(new("Patch", "PATCH", "", 200, Payload.Changes, Payload.UpdatedFields)),
            .. resource == Catalog.Endpoints ? EndpointActions : [],
            .. ByIdAndName(new("Delete", "DELETE", "", 204)),
            .. resource is { TakesBulk: true, IsEditable: true } ? Bulk : [],
            new("Get the versions", "GET", "/versioninfo", 200, Answers: Payload.VersionInfo),
        ];
        var offered = calls.Where(call => call.Method == "GET" || resource.IsEditable);
        return resource != Catalog.AncEndpoints ? offered :
        [
            new("Apply a policy", "PUT", "/apply", 204, Payload.Object),
            .. offered,
            new("Clear the policy", "PUT", "/clear", 204, Payload.Object),
            .. Bulk,
        ];
    }

    private static SdkCall[] EndpointActions =>
    [
        new("Register", "PUT", "/register", 204, Payload.Object),
        new("Deregister", "PUT", "/{id}/deregister", 204),
        new("List the rejected", "GET", "/getrejectedendpoints", 200, Answers: Payload.OperationResult),
        new("Release a rejected one", "PUT", "/{id}/releaserejectedendpoint", 204),
    ];

    private static SdkCall[] Bulk =>
    [
        new("Start a bulk job", "PUT", "/bulk/submit", 202, Payload.BulkRequest),
        new("Follow a bulk job", "GET", "/bulk/{bulkId}", 200, Answers: Payload.BulkStatus),
    ];

    private static SdkCall[] ByIdAndName(SdkCall call) =>
    [
        call with { Title = $"{call.Title} by id", Tail = "/{id}" },
        call with { Title = $"{call.Title} by name", Tail = "/name/{name}" },
    ];
}
