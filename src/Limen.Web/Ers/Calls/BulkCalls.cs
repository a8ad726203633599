using System.Text.Json.Nodes;
using Limen.Core;
using Limen.Core.Configuration;
using Limen.Web.Ers.Bulk;
using Limen.Web.Ers.Model;
using Limen.Web.Ers.Resources;
using Microsoft.AspNetCore.Http;

namespace Limen.Web.Ers.Calls;

/// <summary>
/// Bulk requests. One is done, in one commit, before it is acknowledged: no job can be lost in a restart, and none has to be
/// refused because another is running.
/// </summary>
internal sealed class BulkCalls(TimeProvider time)
{
    private readonly BulkHistory _history = new(time);

    public async Task SubmitAsync(ErsRequest request)
    {
        var (resource, bulk) = (request.Resource, await BulkRequest.ReadAsync(request));
        var started = time.GetUtcNow().UtcDateTime;
        BulkRow[] rows = [];
        await request.Call.ChangeAsync(edit =>
            rows = [.. bulk.Items.Select(item => Run(resource, bulk.Operation, item, edit))]);
        var id = _history.Add(new(resource, bulk.Operation, started, rows));
        request.Answers.Located(StatusCodes.Status202Accepted, $"{request.Url.Of(resource)}/bulk/{id}");
    }

    public Task StatusAsync(ErsRequest request) =>
        _history.Find(request.Route.Argument) is { } status && status.Resource == request.Resource
            ? request.Answers.BulkStatusAsync(status)
            : throw new ErsException(
                ErsError.NotFound,
                $"There is no bulk request '{request.Route.Argument}'. A status is kept for {BulkHistory.Lifetime.TotalHours} "
                + "hours, or until the server restarts.");

    private static BulkRow Run(Resource resource, BulkOperation operation, Func<JsonObject> item, ConfigEdit edit)
    {
        JsonObject? sent = null;
        try
        {
            sent = item();
            Entity entity = null!;
            edit.Alone(trial => entity = Apply(resource, operation, sent, trial));
            return new(resource.IdOf(entity), entity.Name, entity.Description, null);
        }
        catch (Exception failure) when (failure is ErsException or OperatorException)
        {
            var reason = string.Join("; ", ErsException.From(failure, resource).Titles);
            return new(Clip(sent?.Sent("id")), Clip(NameOf(sent)), Clip(sent?.Sent("description")), Clip(reason));
        }
    }

    private static Entity Apply(Resource resource, BulkOperation operation, JsonObject sent, ConfigEdit edit)
    {
        if (resource == Catalog.AncEndpoints)
        {
            return AncActions.RunBulkItem(operation, sent, edit);
        }

        if (operation == BulkOperation.Create)
        {
            return resource.Apply(sent, null, WriteMode.Replace, edit);
        }

        var id = sent.Sent("id");
        var existing = (id is null ? resource.FindByName(edit.Config, NameOf(sent) ?? "")
            : resource.Find(edit.Config, id) is { } found && resource.Owns(found) ? found
            : null) ?? throw new ErsException(ErsError.NotFound, $"There is no {resource.Path} '{id ?? NameOf(sent)}'.");
        if (operation == BulkOperation.Update)
        {
            return resource.Apply(sent, existing, resource.PutMode, edit);
        }

        edit.Delete(existing);
        return existing;
    }

    private static string? NameOf(JsonObject? sent) => sent?.Sent("mac") ?? sent?.Sent(AncActions.Mac) ?? sent?.Sent("name");

    private static string? Clip(string? text) => text is null ? null : Excerpt.Of(text, Entity.MaxDescriptionLength, "");
}
