using Limen.Core.Audit;
using Limen.Web.Monitoring.Answers;
using Limen.Web.Xml;
using Microsoft.AspNetCore.Http;

namespace Limen.Web.Monitoring;

/// <summary>One admitted request. <paramref name="Arguments"/> are the decoded segments after the call's name.</summary>
internal sealed record Call(HttpContext Context, Dialect Dialect, Actor Actor, string[] Arguments)
{
    public Task AnswerAsync<T>(Shape<T> shape, T source) => AnswerAsync(Context.Response, shape, source);

    public Task FailAsync(RestResult error) => FailAsync(Context.Response, error);

    public static Task FailAsync(HttpResponse response, RestResult error)
    {
        response.StatusCode = error.HttpCode;
        return AnswerAsync(response, RestResult.Error, error);
    }

    private static async Task AnswerAsync<T>(HttpResponse response, Shape<T> shape, T source)
    {
        using var output = new XmlOutput(response);
        await shape.WriteAsync(output, source);
        await output.CompleteAsync();
    }
}
