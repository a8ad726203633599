using System.Net;
using System.Text;
using System.Text.Json.Nodes;

namespace Limen.EndToEnd.Tests;

/// <summary>A running server with ERS on, and one device: the loopback address.</summary>
public class ErsLab : IAsyncLifetime, IDisposable
{
    public const string Secret = "ers-lab-secret";

    public LimenServer Server { get; } = new() { Settings = { ["--enable-ers"] = "true" } };

    public Radclient Radclient => new(Server.Radius, IPAddress.Loopback, Secret);

    public virtual async Task InitializeAsync()
    {
        await Server.RunAsync("device", "add", "loopback", "127.0.0.1", "--secret", Secret);
        await Server.StartAsync();
    }

    /// <summary>Sends JSON, in which ' stands for ", and checks the status. A 201 gives the new object's path.</summary>
    public async Task<JsonNode> SendAsync(string method, string path, int status, string? body = null)
    {
        using var request = new HttpRequestMessage(new(method), path) { Headers = { { "Accept", "application/json" } } };
        request.Content = body is null ? null : new StringContent(body.Replace('\'', '"'), Encoding.UTF8, "application/json");
        using var response = await Server.Api.Http.SendAsync(request);
        var text = await response.Content.ReadAsStringAsync();
        Assert.True((int)response.StatusCode == status, $"{method} {path}: {(int)response.StatusCode} {text}");
        return text.Length > 0 ? JsonNode.Parse(text)! : response.Headers.Location?.AbsolutePath ?? "";
    }

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose()
    {
        Server.Dispose();
        GC.SuppressFinalize(this);
    }
}
