using System.Net;
using System.Text;
using System.Text.Json.Nodes;

namespace Limen.EndToEnd.Tests;

/// <summary>A server that demands CSRF tokens, which is the stricter way for a client to meet it.</summary>
public sealed class ClientServer : IAsyncLifetime, IDisposable
{
    public LimenServer Server { get; } = new() { Environment = { ["LIMEN_ENABLE_ERS"] = "true", ["LIMEN_ERS_CSRF"] = "true" } };

    public Task InitializeAsync() => Server.StartAsync();

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose() => Server.Dispose();
}

/// <summary>Talks as both Python libraries do: Content-Type on every request, and a token that is fetched once.</summary>
internal sealed class ClientSession(ClientServer server, string contentType, string tokenPath)
{
    private string? _token;

    public async Task<JsonNode> GetAsync(string path) => (await SendAsync("GET", path, HttpStatusCode.OK))!;

    public async Task<JsonNode> SearchAsync(string path) => (await GetAsync(path))["SearchResult"]!;

    /// <summary>Returns the new object's path.</summary>
    public async Task<string> CreateAsync(string resource, string body)
    {
        using var response = await ExpectAsync("POST", resource, HttpStatusCode.Created, body);
        return $"{resource}/{response.Headers.Location!.Segments[^1]}";
    }

    /// <summary>Returns the names of the fields that changed.</summary>
    public async Task<string[]> UpdateAsync(string method, string path, string body) =>
    [
        .. (await SendAsync(method, path, HttpStatusCode.OK, body))!["UpdatedFieldsList"]!["updatedField"]!.AsArray()
            .Select(change => (string)change!["field"]!),
    ];

    public async Task DeleteAsync(string path)
    {
        await SendAsync("DELETE", path, HttpStatusCode.NoContent);
        await SendAsync("GET", path, HttpStatusCode.NotFound);
    }

    public async Task<JsonNode?> SendAsync(string method, string path, HttpStatusCode status, string body = "")
    {
        using var response = await ExpectAsync(method, path, status, body);
        return await response.Content.ReadAsStringAsync() is { Length: > 0 } answer ? JsonNode.Parse(answer) : null;
    }

    private async Task<HttpResponseMessage> ExpectAsync(string method, string path, HttpStatusCode status, string body)
    {
        if (method != "GET" && _token is null)
        {
            using var fetched = await RequestAsync("GET", tokenPath, "", "fetch");
            _token = fetched.Headers.GetValues("X-CSRF-Token").Single();
        }

        var response = await RequestAsync(method, path, body, _token);
        Assert.True(response.StatusCode == status,
            $"{method} {path}: {response.StatusCode} {await response.Content.ReadAsStringAsync()}");
        return response;
    }

    private async Task<HttpResponseMessage> RequestAsync(string method, string path, string body, string? token)
    {
        using var request = new HttpRequestMessage(new(method), $"/ers/config/{path}")
        {
            Headers = { { "Accept", "application/json" } },
            Content = new ByteArrayContent(Encoding.UTF8.GetBytes(body)) { Headers = { { "Content-Type", contentType } } },
        };
        if (token is not null)
        {
            request.Headers.Add("X-CSRF-TOKEN", token);
        }

        return await server.Server.Api.Http.SendAsync(request);
    }
}
