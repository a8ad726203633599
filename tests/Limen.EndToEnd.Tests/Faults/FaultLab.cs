using System.Text.Json.Nodes;
using Limen.Radius;

namespace Limen.EndToEnd.Tests;

/// <summary>A server with ERS on and a campus, for one test to mistreat.</summary>
internal sealed class FaultLab : IDisposable
{
    private static readonly SharedSecret Secret = new(Campus.Secret);

    private readonly Campus _campus;

    public FaultLab(int endpoints = 1000) => (_campus, Ers) = (new(endpoints), new(Server));

    public LimenServer Server { get; } = new() { Settings = { ["--enable-ers"] = "true" } };

    public ErsWriter Ers { get; }

    public static RadiusPacket Start(string sessionId)
    {
        var packet = PacketBuilder.Request(RadiusCode.AccountingRequest, 1, Secret);
        packet.AddInteger(AttributeType.AcctStatusType, 1);
        packet.AddText(AttributeType.AcctSessionId, sessionId);
        packet.AddText(AttributeType.UserName, sessionId);
        return packet.Build();
    }

    public async Task StartAsync()
    {
        await _campus.EnrolAsync(Server);
        await Server.StartAsync();
    }

    public Task LogInAsync(int count) => DriveAsync(_campus.LogIn(count), count);

    public Task ConnectAsync(int count) => DriveAsync(_campus.Connect(count), count);

    /// <summary>Waits until a health check says this, and returns whether it is healthy.</summary>
    public async Task<bool> HealthSaysAsync(string name, string words)
    {
        JsonNode? check = null;
        await Eventually.TrueAsync($"the check '{name}' to say '{words}'", async () =>
        {
            using var response = await Server.Api.Http.GetAsync("/health/ready");
            var checks = JsonNode.Parse(await response.Content.ReadAsStringAsync())!["checks"]!.AsArray();
            check = checks.Single(check => (string?)check!["name"] == name)!;
            return ((string)check["detail"]!).Contains(words, StringComparison.Ordinal);
        });
        return (bool)check!["healthy"]!;
    }

    public Task RecoversAsync() => Eventually.TrueAsync("the server to be ready", Server.Api.IsReadyAsync);

    public void Dispose() => Server.Dispose();

    private async Task DriveAsync(Workload workload, int count)
    {
        var load = new LoadGenerator(Server.Radius, workload, window: 64);
        await load.RunAsync();
        Assert.Equal(count, load.Completed.Count);
    }
}
