using System.Text;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using Limen.Core.Administrators;
using Limen.Core.Audit;
using Limen.Core.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace Limen.Web.Tests.Ers;

/// <summary>An answer, read whole.</summary>
public sealed record Reply(int Status, string Text, ILookup<string, string> Headers, WarningLog Log)
{
    /// <summary>What is under the root key.</summary>
    public JsonObject Json => JsonNode.Parse(Text)!.AsObject().Single().Value!.AsObject();

    public XElement Xml => XDocument.Parse(Text, LoadOptions.PreserveWhitespace).Root!;

    public string Id => Header("Location")!.Split('/')[^1];

    public string Title => IsJson ? (string)Json["messages"]![0]!["title"]! : Xml.Descendants("title").First().Value;

    public string Code =>
        IsJson ? (string)Json["messages"]![0]!["code"]! : Xml.Descendants("message").First().Attribute("code")!.Value;

    public string[] Names => IsJson
        ? [.. Json["resources"]!.AsArray().Select(row => (string)row!["name"]!)]
        : [.. Xml.Descendants().Where(row => row.Name.LocalName == "resource").Select(row => row.Attribute("name")!.Value)];

    private bool IsJson => Text.StartsWith('{');

    public string? Header(string name) => Headers[name].SingleOrDefault();

    public override string ToString() => $"{Status} {Text}";

    public Reply Expect(int status, string? inTitle = null)
    {
        Assert.True(Status == status, $"Expected {status}, got {Status}: {string.Concat(Log.Lines)} {Text}");
        if (inTitle is not null)
        {
            Assert.Contains(inTitle, Title);
        }

        return this;
    }
}

/// <summary>Gives each test a server of its own with ERS on, and a client for it.</summary>
public abstract class ErsTest : IAsyncLifetime
{
    protected const string Json = "application/json";
    protected const string Xml = "application/xml";
    protected const string Unknown = "aa0e8b20-8bff-11e6-996c-525400b48521";
    protected const string Registered = "aa13bb40-8bff-11e6-996c-525400b48521";

    protected WebServer Server { get; private set; } = null!;

    public Task InitializeAsync() => StartAsync(null);

    public async Task DisposeAsync() => await Server.DisposeAsync();

    protected static string Vendor(string resource, string version = "1.0", string ns = "identity") =>
        $"application/vnd.com.cisco.ise.{ns}.{resource}.{version}+xml";

    protected async Task RestartAsync(Action<IServiceCollection> customize)
    {
        await DisposeAsync();
        await StartAsync(customize);
    }

    protected Task ChangeAsync(Action<ConfigEdit> change) => Server.Config.ChangeAsync(Actor.Server, "test", change);

    /// <summary>Makes an account and returns the header that logs it in.</summary>
    protected async Task<(string, string?)> LoginAsync(Role role)
    {
        await Server.PutAdminAsync(role.ToString(), admin => admin with { Roles = [role] });
        return ("Authorization", WebServer.Basic(role.ToString()));
    }

    protected Task<Reply> GetAsync(string path, string? type = Json, params (string, string?)[] headers) =>
        SendAsync("GET", path, null, type, headers);

    protected async Task<string> CreateAsync(string resource, string body, string type = Json) =>
        (await SendAsync("POST", resource, body, type)).Expect(201).Id;

    /// <summary>Sends <paramref name="type"/> as both Accept and Content-Type, unless a header says otherwise.</summary>
    protected Task<Reply> SendAsync(
        string method, string path, string? body = null, string? type = Json, params (string, string?)[] headers) =>
        SendContentAsync(method, path, body is null ? null : new ByteArrayContent(Encoding.UTF8.GetBytes(body)), type, headers);

    protected async Task<Reply> SendContentAsync(
        string method, string path, HttpContent? content, string? type = Json, params (string, string?)[] headers)
    {
        using var request =
            Server.Request(method, path.StartsWith('/') ? path : $"/ers/config/{path}", [.. headers, ("Accept", type)]);
        request.Content = content;
        content?.Headers.TryAddWithoutValidation("Content-Type", type);
        using var response = await Server.Http.SendAsync(request);
        var all = response.Headers.NonValidated.Concat(response.Content.Headers.NonValidated)
            .ToLookup(header => header.Key, header => header.Value.ToString(), StringComparer.OrdinalIgnoreCase);
        return new(
            (int)response.StatusCode, Encoding.UTF8.GetString(await response.Content.ReadAsByteArrayAsync()), all, Server.Log);
    }

    protected static async Task UntilAsync(Func<Task<bool>> condition)
    {
        using var deadline = new CancellationTokenSource(TimeSpan.FromSeconds(20));
        while (!await condition())
        {
            await Task.Delay(10, deadline.Token);
        }
    }

    private async Task StartAsync(Action<IServiceCollection>? customize)
    {
        Server = await WebServer.StartAsync(customize: customize);
        await ChangeAsync(edit => edit.Put(edit.Config.Settings with { ErsEnabled = true }));
    }
}
