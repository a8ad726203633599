using System.Text.Json;
using System.Text.Json.Nodes;
using Limen.Core;
using Limen.Core.Configuration;
using Limen.Web.Ers;
using Limen.Web.Ers.Model;
using Limen.Web.Ers.Resources;

namespace Limen.Web.PolicyApi.Endpoints;

/// <summary><c>endpoint/bulk</c> and the tasks that it answers with. The work is done, and durable, before the answer.</summary>
internal sealed class EndpointBulkCalls(TimeProvider time) : IOpenApiCalls
{
    private const int MaxItems = 5000;
    private const int MaxTasksKept = 200;
    private const int MaxFailuresKept = 100;

    private readonly Queue<JsonObject> _tasks = [];

    public void Map(OpenApiRoutes routes)
    {
        routes = routes with { NumericCodes = true };
        routes.Post("endpoint/bulk", call => RunAsync(call, (item, edit) => EndpointForm.Apply(AsObject(item), null, edit)));
        routes.Put("endpoint/bulk", call => RunAsync(call, (item, edit) =>
            EndpointForm.Apply(AsObject(item), EndpointForm.Find(edit.Config, KeyOf(item)), edit)));
        routes.Delete("endpoint/bulk", call =>
            RunAsync(call, (item, edit) => edit.Delete(EndpointForm.Find(edit.Config, KeyOf(item)))));
        routes.Get("task", call => call.AnswerAsync(Tasks().ToArray(task => task)));
        routes.Get("task/{id}", call => call.AnswerAsync(
            Tasks().Find(task => task.Text("id") == call.Segment("id"))
                ?? throw OpenApiCall.NotFound($"task '{call.Segment("id")}'")));
    }

    private static JsonObject AsObject(JsonNode? item) =>
        item as JsonObject ?? throw OpenApiCall.Invalid("Each item must be an object.");

    private static string? KeyOf(JsonNode? item) => item is JsonObject endpoint ? endpoint.Sent("id") ?? endpoint.Sent("mac")
        : item?.GetValueKind() == JsonValueKind.String ? (string?)item
        : null;

    private async Task RunAsync(OpenApiCall call, Action<JsonNode?, ConfigEdit> apply)
    {
        var items = await call.ReadArrayAsync();
        if (items.Count is 0 or > MaxItems)
        {
            throw OpenApiCall.Invalid($"A bulk request holds 1 to {MaxItems} items.");
        }

        var failures = await call.ChangeAsync(edit =>
            items.Select((item, index) => Try(index, edit, trial => apply(item, trial))).OfType<JsonObject>().ToList());
        var id = Guid.NewGuid().ToString();
        lock (_tasks)
        {
            _tasks.Enqueue(new()
            {
                ["id"] = id,
                ["executionStatus"] = failures.Count == 0 ? "COMPLETED_WITH_SUCCESS" : "COMPLETED_WITH_FAILURE",
                ["moduleType"] = "Endpoint",
                ["startTime"] = time.GetUtcNow().UtcDateTime,
                ["resourcesCount"] = items.Count,
                ["successCount"] = items.Count - failures.Count,
                ["failCount"] = failures.Count,
                ["detailStatus"] = failures.Take(MaxFailuresKept).ToArray(failure => failure),
            });
            _ = _tasks.Count > MaxTasksKept && _tasks.TryDequeue(out _);
        }

        await call.AnswerAsync(new JsonObject { ["id"] = id });
    }

    private static JsonObject? Try(int index, ConfigEdit edit, Action<ConfigEdit> change)
    {
        try
        {
            edit.Alone(change);
            return null;
        }
        catch (Exception failure) when (failure is ErsException or OperatorException)
        {
            return new()
            {
                ["index"] = index,
                ["status"] = "FAIL",
                ["message"] = ErsException.From(failure, Catalog.Endpoints).Titles[0]
            };
        }
    }

    private List<JsonObject> Tasks()
    {
        lock (_tasks)
        {
            return [.. _tasks.Select(task => task.DeepClone().AsObject())];
        }
    }
}
