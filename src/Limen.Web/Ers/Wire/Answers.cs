using System.Text.Json.Nodes;
using Limen.Core.Configuration;
using Limen.Web.Ers.Bulk;
using Limen.Web.Ers.Model;
using Microsoft.AspNetCore.Http;

namespace Limen.Web.Ers.Wire;

/// <summary>One page of a list, with the URLs of its neighbours.</summary>
internal sealed record SearchPage(Resource Resource, int Total, IEnumerable<Entity> Rows, string? Next, string? Previous);

/// <summary>Writes the answer to one request in its dialect.</summary>
internal abstract class Answers(HttpResponse response)
{
    public static Answers In(Dialect dialect, HttpResponse response, RequestUrl url, string? ns = null) =>
        dialect == Dialect.Json ? new JsonAnswers(response, url) : new XmlAnswers(response, url, dialect, ns);

    public static string Versions(int newestMinor) =>
        string.Join(',', Enumerable.Range(0, newestMinor + 1).Select(n => $"1.{n}"));

    public void NoContent() => response.StatusCode = StatusCodes.Status204NoContent;

    public void Located(int status, string location) => (response.StatusCode, response.Headers.Location) = (status, location);

    /// <summary>Sends a document whose secrets have been masked.</summary>
    public abstract Task ObjectAsync(Resource resource, JsonObject document);

    public abstract Task SearchResultAsync(SearchPage page);

    public abstract Task UpdatedFieldsAsync(IEnumerable<UpdatedField> fields);

    public abstract Task VersionInfoAsync(int newestMinor);

    public abstract Task OperationResultAsync(params (string Name, string Value)[] values);

    public abstract Task BulkStatusAsync(BulkStatus status);

    public abstract Task ErrorAsync(string operation, ErsException refusal);

    protected Task SendAsync(string contentType, ReadOnlyMemory<byte> body)
    {
        (response.ContentType, response.ContentLength) = (contentType, body.Length);
        return response.Body.WriteAsync(body).AsTask();
    }
}
