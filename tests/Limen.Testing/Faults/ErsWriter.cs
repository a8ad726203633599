using System.Net;
using System.Net.Http.Json;

namespace Limen.Testing;

/// <summary>Adds endpoints through ERS, and remembers those that were acknowledged.</summary>
public sealed class ErsWriter(LimenServer server)
{
    private readonly List<string> _acknowledged = [];
    private int _next;

    public int Acknowledged => _acknowledged.Count;

    public async Task<HttpStatusCode> WriteAsync(string description = "")
    {
        var mac = BitConverter.ToString(Convert.FromHexString($"0a{_next++:x10}")).Replace('-', ':');
        var body = new Dictionary<string, object> { ["ERSEndPoint"] = new { mac, description } };
        using var request = Request(HttpMethod.Post, "/ers/config/endpoint");
        request.Content = JsonContent.Create(body);
        using var response = await server.Api.Http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
        if (response.StatusCode == HttpStatusCode.Created)
        {
            _acknowledged.Add(response.Headers.Location!.AbsolutePath);
        }

        return response.StatusCode;
    }

    /// <summary>Writes until the server is gone.</summary>
    public async Task KeepWritingAsync()
    {
        try
        {
            while (await WriteAsync() is var status)
            {
                if (status != HttpStatusCode.Created)
                {
                    throw new InvalidOperationException($"ERS answered a write with {status}.");
                }
            }
        }
        catch (HttpRequestException)
        {
            // A write that got no answer may be there or not.
        }
    }

    /// <summary>The acknowledged writes that the server does not have, leaving out the first <paramref name="skip"/>.</summary>
    public async Task<List<string>> MissingAsync(int skip = 0)
    {
        List<string> missing = [];
        foreach (var path in _acknowledged.Skip(skip))
        {
            using var request = Request(HttpMethod.Get, path);
            using var response = await server.Api.Http.SendAsync(request);
            if (response.StatusCode != HttpStatusCode.OK)
            {
                missing.Add(path);
            }
        }

        return missing;
    }

    private static HttpRequestMessage Request(HttpMethod method, string path) =>
        new(method, path) { Headers = { { "Accept", "application/json" } } };
}
