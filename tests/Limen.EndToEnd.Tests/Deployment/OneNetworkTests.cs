using System.Net;
using System.Net.Http.Json;

namespace Limen.EndToEnd.Tests;

/// <summary>Two real processes on a real PostgreSQL. A start costs seconds, so each test follows one story to its end.</summary>
public sealed class OneNetworkTests : IDisposable
{
    private const string Mac = "02:00:5E:10:00:01", OtherMac = "02:00:5E:10:00:02";

    private static readonly IPAddress Device = IPAddress.Parse("127.0.1.1");

    private readonly NodePair _nodes = new();
    private readonly StandInSwitch _switch = new();

    private Station AtFirst => new(_nodes.First, Device, Mac);

    private Station AtSecond => new(_nodes.Second, Device, Mac);

    [Fact]
    public async Task Two_nodes_are_one_network_and_the_second_takes_over_from_a_killed_primary()
    {
        await StartAsync();

        // A change on one node decides logins on the other.
        Assert.Equal("Access-Reject", (await AtSecond.MabAsync()).Type);
        Assert.Equal(HttpStatusCode.Created, (await EnrolAsync(_nodes.First, Mac)).Status);
        await AcceptedAsync(AtSecond);

        // A login on one and its accounting on the other make one session, which both see at once.
        await AtFirst.AccountAsync("Start", "Framed-IP-Address = 10.1.2.3");
        foreach (var station in (Station[])[AtFirst, AtSecond])
        {
            var session = Assert.Single(await station.LiveSessionsAsync());
            Assert.Equal((AtFirst.SessionId, "10.1.2.3"), (session.Text("acct_session_id"), session.Text("framed_ip_address")));
            Assert.Equal("mab", (await station.SessionAsync()).Text("authentication_method"));
            Assert.Equal("second", (await station.LatestAttemptAsync()).Text("acs_server"));
        }

        // The CoA leaves from the node that the switch spoke to last, whichever node is asked.
        Assert.Equal(_nodes.First.Address, await ReauthenticateAsync(_nodes.Second));
        await AtSecond.AccountAsync("Interim-Update");
        Assert.Equal(_nodes.Second.Address, await ReauthenticateAsync(_nodes.First));
        await AtFirst.AccountAsync("Interim-Update");

        var refused = await EnrolAsync(_nodes.Second, OtherMac);
        Assert.InRange((int)refused.Status, 400, 499);
        Assert.Contains("first", refused.Body);

        _nodes.First.Process.Kill();
        Assert.Equal(_nodes.Second.Address, await ReauthenticateAsync(_nodes.Second));
        await Eventually.TrueAsync(
            "the takeover", async () => (await EnrolAsync(_nodes.Second, OtherMac)).Status == HttpStatusCode.Created);
        Assert.Matches(@"first .* disconnected .*\n *second .* primary ", await _nodes.Second.RunAsync("node", "list"));

        // The old primary comes back as a secondary, and knows what it missed.
        await _nodes.First.StartAsync();
        Assert.Contains("second", (await EnrolAsync(_nodes.First, "02:00:5E:10:00:03")).Body);
        Assert.Equal("Access-Accept", (await (AtFirst with { Mac = OtherMac, Port = 2 }).MabAsync()).Type);
        Assert.Single(await AtFirst.LiveSessionsAsync());
    }

    [Fact]
    public async Task Without_the_database_logins_go_on_even_after_a_restart_and_the_nodes_catch_up()
    {
        await StartAsync();
        await EnrolAsync(_nodes.First, Mac);
        await AcceptedAsync(AtSecond);
        await AtSecond.AccountAsync("Start");
        var before = (await AtFirst.Server.Api.AttemptsAsync(Mac)).Count;
        await Eventually.TrueAsync("the snapshot", async () => (await ChildProcess.RunAsync(
            "sqlite3", ["-readonly", Path.Combine(_nodes.Second.DataDirectory, "snapshot.db"), "SELECT body FROM config"]))
            .Output.Contains(Mac));

        _nodes.Postgres.Crash();
        Assert.Equal("Access-Accept", (await AtFirst.MabAsync()).Type);
        Assert.Equal("Access-Accept", (await AtSecond.MabAsync()).Type);
        await Eventually.TrueAsync("health to say why", async () =>
        {
            using var health = await _nodes.Second.Api.Http.GetAsync("/health/ready");
            return (await health.Content.ReadAsStringAsync()).Contains("accounting is not acknowledged");
        });
        Assert.Equal(0, (await _nodes.Second.Process.TerminateAsync()).ExitCode);
        await _nodes.Second.StartAsync();
        Assert.Equal("Access-Accept", (await AtSecond.MabAsync()).Type);
        Assert.Equal("Access-Reject", (await (AtSecond with { Mac = OtherMac, Port = 2 }).MabAsync()).Type);

        await _nodes.Postgres.StartAsync();
        await Eventually.TrueAsync(
            "recovery", async () => await _nodes.First.Api.IsReadyAsync() && await _nodes.Second.Api.IsReadyAsync());
        await _nodes.First.RunAsync("endpoint", "add", OtherMac);
        await AcceptedAsync(AtSecond with { Mac = OtherMac, Port = 2 });
        foreach (var station in (Station[])[AtFirst, AtSecond])
        {
            Assert.Equal(before + 3, (await station.Server.Api.AttemptsAsync(Mac)).Count);
            Assert.Equal(AtSecond.SessionId, Assert.Single(await station.LiveSessionsAsync()).Text("acct_session_id"));
        }

        Assert.DoesNotContain(Postgres.Password, _nodes.First.Process.Log + _nodes.Second.Process.Log);
    }

    public void Dispose()
    {
        _nodes.Dispose();
        _switch.Dispose();
    }

    private static Task AcceptedAsync(Station station) =>
        Eventually.TrueAsync("the change to arrive", async () => (await station.MabAsync()).Type == "Access-Accept");

    private static async Task<(HttpStatusCode Status, string Body)> EnrolAsync(LimenServer node, string mac)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, "/ers/config/endpoint")
        {
            Headers = { { "Accept", "application/json" } },
            Content = JsonContent.Create(new Dictionary<string, object> { ["ERSEndPoint"] = new { mac } }),
        };
        using var response = await node.Api.Http.SendAsync(request);
        return (response.StatusCode, await response.Content.ReadAsStringAsync());
    }

    private async Task StartAsync()
    {
        await Task.WhenAll(_switch.StartAsync(Lab.Secret, Device), _nodes.StartFirstAsync());
        await _nodes.First.RunAsync(
            "device", "add", "switch1", $"{Device}", "--secret", Lab.Secret, "--coa-port", $"{_switch.Port}");
        await _nodes.Second.StartAsync();
        await Eventually.TrueAsync(
            "the nodes to meet", async () => await _nodes.First.Api.MetricAsync("limen_nodes_connected") == 2);
    }

    /// <summary>The address that the switch got the CoA from.</summary>
    private async Task<IPAddress> ReauthenticateAsync(LimenServer asked)
    {
        var before = _switch.Senders().Count;
        Assert.Equal("true", (await asked.Api.GetAsync($"CoA/Reauth/first/{Mac}/0")).Text("results"));
        return Assert.Single(_switch.Senders().Skip(before));
    }
}
