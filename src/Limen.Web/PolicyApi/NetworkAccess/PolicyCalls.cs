using System.Text.Json.Nodes;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Web.Ers;
using Limen.Web.Ers.Model;
using Microsoft.AspNetCore.Http;

namespace Limen.Web.PolicyApi.NetworkAccess;

/// <summary>What the calls under <c>policy/network-access/</c> share: the envelope, links, and the way to commit.</summary>
internal static class PolicyCalls
{
    public const string Root = "policy/network-access/";

    /// <summary>One move can hide hundreds of rules, and clients limit the size of headers.</summary>
    private const int MaxWarnings = 5;

    public static Task EnvelopeAsync(this OpenApiCall call, JsonNode response, int status = StatusCodes.Status200OK) =>
        call.AnswerAsync(new JsonObject { ["version"] = "1.0.0", ["response"] = response }, status);

    public static JsonObject Link(this OpenApiCall call, string path) =>
        new() { ["rel"] = "self", ["href"] = call.Url(Root + path), ["type"] = "application/json" };

    /// <summary>The object whose id is a parameter of the path.</summary>
    public static T Find<T>(this OpenApiCall call, ConfigSnapshot config, string parameter = "id") where T : Entity =>
        (Guid.TryParse(call.Segment(parameter), out var id) ? config.All<T>().Find(id) : null)
        ?? throw OpenApiCall.NotFound($"{EntityKind.Of(typeof(T)).Label} with the id '{call.Segment(parameter)}'");

    /// <summary>Reads some of an object's fields. Whatever is wrong with them is noted, and they count as not sent.</summary>
    public static Submission Read(JsonObject sent, ErsField shape, ConfigEdit edit, Mistakes mistakes, string prefix = "")
    {
        var document = Documents.Complete(shape, DocumentReader.Read(shape, sent, mistakes, prefix));
        Documents.CheckRequired(shape, document, mistakes, prefix);
        return new(document, sent, edit, mistakes);
    }

    public static ErsField Shape(params ErsField[] fields) => ErsField.Group("", "", fields);

    public static ErsField Needed(string name) => ErsField.Text(name) with { Required = true };

    /// <summary>Serves a POST or a PUT, and answers with the stored object.</summary>
    /// <param name="call">The request.</param>
    /// <param name="put">
    /// Puts the body into the edit and returns its id. It puts something harmless in the place of a part that has a mistake,
    /// so that the rest is validated and one refusal names everything.
    /// </param>
    /// <param name="write">Writes the object with that id.</param>
    public static async Task SaveAsync(
        this OpenApiCall call, Func<JsonObject, ConfigEdit, Mistakes, Guid> put, Func<Guid, ConfigSnapshot, JsonObject> write)
    {
        var sent = await call.ReadObjectAsync();
        var (before, id, after) = await call.ChangeAsync(edit =>
        {
            var (original, mistakes) = (edit.Config, new Mistakes());
            var saved = put(sent, edit, mistakes);
            return mistakes.Titles.Count > 0
                ? throw new ErsException(ErsError.Invalid, [.. mistakes.Titles, .. edit.Validate().Select(p => p.ToString())])
                : (original, saved, edit.Config);
        });
        Warn(call.Http.Response, before, after);
        var isNew = HttpMethods.IsPost(call.Http.Request.Method);
        await call.EnvelopeAsync(write(id, after), isNew ? StatusCodes.Status201Created : StatusCodes.Status200OK);
    }

    /// <summary>Serves a DELETE. <paramref name="delete"/> returns the id of what it took out.</summary>
    public static async Task RemoveAsync(this OpenApiCall call, Func<ConfigEdit, Guid> delete) =>
        await call.AnswerAsync(new JsonObject { ["id"] = await call.ChangeAsync(delete) });

    public static Guid Remove(this ConfigEdit edit, Entity entity)
    {
        edit.Delete(entity);
        return entity.Id;
    }

    private static void Warn(HttpResponse response, ConfigSnapshot before, ConfigSnapshot after)
    {
        static IEnumerable<string> Shadowed(ConfigSnapshot config) => ShadowedRules.In(config).Select(rule => rule.ToString());

        if (Shadowed(after).ToList() is { Count: > 0 } warnings)
        {
            foreach (var warning in warnings.Except(Shadowed(before)).Take(MaxWarnings))
            {
                // A header takes ASCII only, and names may be in any script.
                var text = string.Concat(warning.Select(c => c is >= ' ' and <= '~' and not ('"' or '\\') ? c : '?'));
                response.Headers.Append("Warning", $"299 - \"{text}\"");
            }
        }
    }
}
