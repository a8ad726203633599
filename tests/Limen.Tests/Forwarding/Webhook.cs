using System.Collections.Concurrent;
using System.Net;
using System.Text.Json.Nodes;
using Limen.Testing;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Limen.Tests.Forwarding;

internal sealed record Post(string Path, string Id, string Timestamp, string Signature, string Body, int Status);

/// <summary>A web server on loopback that keeps what it is sent, and answers as it is told.</summary>
internal sealed class Webhook : IAsyncDisposable
{
    private readonly WebApplication _app;
    private readonly string _scheme;

    private Webhook(TestAuthority? authority)
    {
        var certificate = authority?.Issue("localhost", purpose: TestAuthority.ServerAuthentication);
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0, listen =>
            _ = certificate is null ? listen : listen.UseHttps(certificate)));
        (_app, _scheme) = (builder.Build(), authority is null ? "http" : "https");
        _app.Run(AnswerAsync);
    }

    public int Status { get; set; } = 204;

    public Dictionary<string, string> Headers { get; } = [];

    public ConcurrentQueue<Post> Posts { get; } = [];

    public int Port => new Uri(_app.Urls.Single()).Port;

    public string Url => $"{_scheme}://localhost:{Port}/hook";

    /// <summary>The events of the requests that it accepted.</summary>
    public List<JsonNode> Events =>
    [
        .. Posts.Where(post => post.Status == 204)
            .SelectMany(post => JsonNode.Parse(post.Body)!["data"]!["events"]!.AsArray()).OfType<JsonNode>(),
    ];

    public static async Task<Webhook> StartAsync(TestAuthority? authority = null)
    {
        var webhook = new Webhook(authority);
        await webhook._app.StartAsync();
        return webhook;
    }

    public ValueTask DisposeAsync() => _app.DisposeAsync();

    private async Task AnswerAsync(HttpContext context)
    {
        using var reader = new StreamReader(context.Request.Body);
        var (body, headers) = (await reader.ReadToEndAsync(), context.Request.Headers);
        context.Response.StatusCode = Status;
        foreach (var (name, value) in Headers)
        {
            context.Response.Headers[name] = value;
        }

        Posts.Enqueue(new(
            $"{context.Request.Path}{context.Request.QueryString}",
            $"{headers["webhook-id"]}",
            $"{headers["webhook-timestamp"]}",
            $"{headers["webhook-signature"]}",
            body,
            context.Response.StatusCode));
    }
}
