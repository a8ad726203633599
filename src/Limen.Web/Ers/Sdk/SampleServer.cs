using System.Text;
using Limen.Core.Administrators;
using Limen.Core.Audit;
using Limen.Core.Configuration;
using Limen.Web.Ers.Calls;
using Limen.Web.Ers.Wire;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace Limen.Web.Ers.Sdk;

/// <summary>The API's own calls over a new configuration in memory, so that no example can differ from them.</summary>
internal sealed class SampleServer(TimeProvider time) : IConfigStore
{
    private const string Host = "nac.example.com:9060";

    private static readonly Administrator Account = new() { Name = "sample", Roles = [Role.SuperAdmin] };

    private readonly RouteTable _routes = new(new(), new(time), deployment: null);

    public ConfigSnapshot Current { get; private set; } = ConfigSnapshot.Of(BuiltIns.All);

    public Task<IReadOnlyList<Change>> ChangeAsync(Actor actor, string action, Action<ConfigEdit> change)
    {
        var edit = new ConfigEdit(Current, time.GetUtcNow().UtcDateTime);
        change(edit);
        Current = edit.Validate() is { Count: > 0 } problems ? throw new ConfigRefusedException(problems) : edit.Config;
        return Task.FromResult(edit.Changes);
    }

    public async Task<(int Status, string? Location, string Body)> SendAsync(
        string method, string target, string type, string body)
    {
        using var sent = new MemoryStream(Encoding.UTF8.GetBytes(body));
        using var answer = new MemoryStream();
        var http = new DefaultHttpContext
        {
            Request = { Method = method, Scheme = "https", Host = new(Host), ContentType = type, Body = sent },
            Response = { Body = answer },
        };
        http.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget = target;
        var url = RequestUrl.Of(http);
        http.Request.QueryString = new(url.Query);

        var route = _routes.Find(method, url.Segments());
        var negotiation = new Negotiation(http.Request, route.Resource, asRelease2: false);
        var answers = Answers.In(negotiation.Dialect, http.Response, url);
        try
        {
            var call = new ErsCall(http, route.Operation, Actor.Server, Account, this);
            await route.Action!.Serve(new(call, route, url, negotiation, answers));
        }
        catch (ErsException refusal)
        {
            http.Response.StatusCode = refusal.Error.Status;
            await answers.ErrorAsync(route.Operation, refusal);
        }

        return (http.Response.StatusCode, http.Response.Headers.Location, Encoding.UTF8.GetString(answer.ToArray()));
    }
}
