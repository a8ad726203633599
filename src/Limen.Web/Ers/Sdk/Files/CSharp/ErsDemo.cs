#:property PublishAot=false
#:property UseAppHost=false

// Creates, lists, updates and deletes a user and an endpoint through the ERS API.
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json.Nodes;

if (args is not [var server, var caFile, var administrator]
    || Environment.GetEnvironmentVariable("ERS_PASSWORD") is not { } password)
{
    Console.Error.WriteLine("Usage: ERS_PASSWORD=... dotnet run ErsDemo.cs -- https://HOST:9060 CA_FILE ADMINISTRATOR");
    return 2;
}

try
{
    using var http = Connect(server, caFile, administrator, password);

    // A server may be set to demand this token with every write.
    using var fetch =
        new HttpRequestMessage(HttpMethod.Get, "endpoint/versioninfo") { Headers = { { "X-CSRF-Token", "fetch" } } };
    using var token = (await http.SendAsync(fetch)).EnsureSuccessStatusCode();
    http.DefaultRequestHeaders.Add("X-CSRF-Token", token.Headers.GetValues("X-CSRF-Token"));

    await TourAsync(http, "internaluser", "InternalUser", "name",
        new() { ["name"] = "demo-user", ["password"] = $"Aa1-{Guid.NewGuid()}" });
    await TourAsync(http, "endpoint", "ERSEndPoint", "mac", new() { ["mac"] = "02:00:5E:00:53:01" });
    return 0;
}
catch (Exception failure) when (failure is HttpRequestException or IOException or CryptographicException or UriFormatException)
{
    Console.Error.WriteLine(failure.GetBaseException().Message);
    return 1;
}

// Trusts this one authority and no other.
static HttpClient Connect(string server, string caFile, string name, string password)
{
    var handler = new SocketsHttpHandler();
    handler.SslOptions.CertificateChainPolicy = new()
    {
        TrustMode = X509ChainTrustMode.CustomRootTrust,
        CustomTrustStore = { X509CertificateLoader.LoadCertificateFromFile(caFile) },
        RevocationMode = X509RevocationMode.NoCheck,
    };
    var http = new HttpClient(handler) { BaseAddress = new(new Uri(server), "/ers/config/") };
    http.DefaultRequestHeaders.Authorization = new("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes($"{name}:{password}")));
    http.DefaultRequestHeaders.Accept.Add(new("application/json"));
    return http;
}

// Takes one object through its life. The key is the field that names it.
static async Task TourAsync(HttpClient http, string resource, string root, string key, JsonObject fields)
{
    var created = $"{await SendAsync(http, HttpMethod.Post, resource, new() { [root] = fields })}";
    try
    {
        await SendAsync(http, HttpMethod.Get, $"{resource}?filter={key}.EQ.{fields[key]}");
        await SendAsync(http, HttpMethod.Put, created,
            new() { [root] = new JsonObject { ["description"] = "Changed by the demo" } });
        await SendAsync(http, HttpMethod.Get, created);
    }
    finally
    {
        await SendAsync(http, HttpMethod.Delete, created);
    }
}

// Prints the answer and returns its Location.
static async Task<Uri?> SendAsync(HttpClient http, HttpMethod method, string url, JsonObject? body = null)
{
    using var request = new HttpRequestMessage(method, url);
    request.Content = body is null ? null : new StringContent(body.ToJsonString(), Encoding.UTF8, "application/json");
    using var response = await http.SendAsync(request);
    Console.WriteLine($"{method} {request.RequestUri} -> {(int)response.StatusCode}");
    if (await response.Content.ReadAsStringAsync() is { Length: > 0 } answer)
    {
        Console.WriteLine(answer);
    }

    return response.EnsureSuccessStatusCode().Headers.Location;
}
