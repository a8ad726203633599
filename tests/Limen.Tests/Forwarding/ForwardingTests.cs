using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using Limen.Testing;

namespace Limen.Tests.Forwarding;

/// <summary>The real program, with radclient in front of it and rsyslogd and a web server behind.</summary>
public sealed class ForwardingTests : IDisposable
{
    private const string SharedSecret = "Shared-secret-1", Password = "User-password-1";

    private readonly Installation _limen = new();
    private readonly TestAuthority _authority = new("Receivers' CA");

    [Fact]
    public async Task Events_reach_every_receiver_and_none_is_lost_to_an_outage_or_a_kill()
    {
        using var rsyslog = new Rsyslog(_authority);
        await using var webhook = await Webhook.StartAsync(_authority);
        using var silent = new TcpListener(IPAddress.Loopback, 0);
        using var server = new LimenServer { DataDirectory = _limen.Data, Settings = { ["--node-name"] = "node1" } };
        silent.Start();
        await EnrolAsync();
        await Task.WhenAll(rsyslog.StartAsync(), server.StartAsync());
        await LogInAsync(server, "early");
        await Switch(server).AccountAsync("Acct-Status-Type = Start", "Acct-Session-Id = s1");

        var ca = _limen.Write("ca.pem", _authority.Pem);
        await _limen.RunAsync("forward", "add", "asleep", $"tcp://{silent.LocalEndpoint}");
        await _limen.RunAsync("forward", "add", "plain", $"tcp://127.0.0.1:{rsyslog.TcpPort}", "--events", "login");
        await _limen.RunAsync("forward", "add", "secure", $"tls://localhost:{rsyslog.TlsPort}", "--ca", ca);
        var secret = (await _limen.RunAsync("forward", "add", "hook", $"{webhook.Url}?token=1", "--ca", ca))
            .Split(' ')[^1].Trim();

        await LogInAsync(server, "user1");
        await LogInAsync(server, "zoë <13>1");
        await Switch(server).AccountAsync(
            "Acct-Status-Type = Stop", "Acct-Session-Id = s1", "Acct-Input-Octets = 7", "Acct-Terminate-Cause = Lost-Carrier");
        await Eventually.TrueAsync("the first events", () => (rsyslog.Plain.Count, rsyslog.Secure.Count, webhook.Events.Count)
            is (2, 5, 4));

        Assert.Equal(
            ["1 local6.info node1 limen login.accepted", "1 local6.warning node1 limen login.rejected"],
            rsyslog.Plain.Select(line => $"{line.Version} {line.Priority} {line.Host} {line.App} {line.MessageId}"));
        Assert.Equal(["user1", "zoë <13>1"], Users(rsyslog.Plain.Select(line => line.Json)));
        Assert.Equal(["02:00:00:00:00:01", "switch1", "PAP_ASCII"], Data("login.accepted", "station", "device", "protocol"));
        Assert.Equal(
            ["s1", "7", "Lost Carrier"], Data("accounting.stop", "accountingSessionId", "inputOctets", "terminateCause"));
        Assert.Equal(["forward add", "receiver 'hook'"], Data("audit.recorded", "action", "target"));
        Assert.Subset(rsyslog.Secure.Select(line => $"{line.Json}").ToHashSet(), webhook.Events.Select(e => $"{e}").ToHashSet());

        rsyslog.Kill();
        webhook.Status = 503;
        await LogInAsync(server, "during");
        await Eventually.TrueAsync("the outage to show", async () =>
            await server.Api.Http.GetStringAsync("/health/ready") is var health
            && health.Contains("failing: nothing listens at that port; events wait since", StringComparison.Ordinal)
            && (await _limen.RunAsync("forward", "show", "hook")).Contains("answered HTTP 503", StringComparison.Ordinal));
        Assert.Equal(1, await server.Api.MetricAsync("limen_forward_failing{receiver=\"hook\"}"));
        Assert.True(await server.Api.MetricAsync("limen_forward_lag_seconds{receiver=\"hook\"}") > 0);

        server.Process.Kill();
        var log = server.Process.Log;
        webhook.Status = 204;
        await _limen.RunAsync("endpoint", "add", "02:00:00:00:00:09");
        await Task.WhenAll(rsyslog.StartAsync(), server.StartAsync());
        await LogInAsync(server, "after");
        Func<IEnumerable<JsonNode>>[] received =
            [() => rsyslog.Plain.Select(line => line.Json), () => rsyslog.Secure.Select(line => line.Json), () => webhook.Events];
        await Eventually.TrueAsync("the rest", () => received.All(events => Users(events()).Contains("after")));

        Assert.All(received, events => Assert.Equal(
            ["user1", "zoë <13>1", "during", "after"], Users(events().DistinctBy(each => $"{each["id"]}"))));
        Assert.Contains(webhook.Events, each => $"{each["data"]!["action"]}" == "endpoint add");
        Assert.Contains(
            "Forwarding to hook is failing and will keep trying: it answered HTTP 503.", log, StringComparison.Ordinal);
        Assert.All([Password, SharedSecret, secret[6..], "token="], text =>
            Assert.DoesNotContain(text, log + string.Concat(webhook.Posts.Select(post => post.Body)), StringComparison.Ordinal));
        foreach (var post in webhook.Posts)
        {
            Assert.Equal(("/hook?token=1", await SignWithOpensslAsync(secret, post)), (post.Path, post.Signature));
            Assert.InRange(
                DateTimeOffset.UtcNow.ToUnixTimeSeconds() - long.Parse(post.Timestamp, CultureInfo.InvariantCulture), 0, 900);
        }

        IEnumerable<string> Data(string type, params string[] names) =>
            names.Select(name => $"{webhook.Events.Single(each => $"{each["type"]}" == type)["data"]![name]}");
    }

    [Fact]
    public async Task Positions_move_to_PostgreSQL_where_one_node_forwards_and_another_takes_over()
    {
        using var postgres = new Postgres();
        await using var webhook = await Webhook.StartAsync();
        await EnrolAsync();
        await _limen.RunAsync("forward", "add", "hook", webhook.Url);
        await postgres.StartAsync();
        var url = await postgres.NewDatabaseAsync();
        await _limen.RunAsync("storage", "move", "--database", url);

        using var first = new LimenServer { DataDirectory = _limen.Data, Settings = { ["--node-name"] = "node1" } };
        using var second = new LimenServer { Settings = { ["--node-name"] = "node2", ["--database"] = url } };
        File.Copy($"{_limen.Data}/secrets.key", $"{Directory.CreateDirectory(second.DataDirectory).FullName}/secrets.key");
        await first.StartAsync();
        await second.StartAsync();
        await LogInAsync(second, "before");
        await Eventually.TrueAsync("the first login", () => Users(webhook.Events).Contains("before"));
        Assert.Equal(["forward add", "storage move"], webhook.Events.Take(2).Select(each => $"{each["data"]!["action"]}"));

        // The failure is stored with the position, so what came before it is not sent again.
        webhook.Status = 503;
        await LogInAsync(second, "refused");
        await Eventually.TrueAsync("the failure", async () =>
            (await _limen.RunAsync("forward", "list")).Contains("HTTP 503", StringComparison.Ordinal));
        Assert.DoesNotContain("receiver hook", await second.Api.Http.GetStringAsync("/health/ready"), StringComparison.Ordinal);
        first.Process.Kill();
        webhook.Status = 204;
        await LogInAsync(second, "after");
        await Eventually.TrueAsync("the takeover", () => Users(webhook.Events).Contains("after"));

        Assert.Equal(["before", "refused", "after"], Users(webhook.Events));
        Assert.Equal("node2", $"{webhook.Events.First(each => $"{each["type"]}" == "login.rejected")["data"]!["node"]}");
    }

    public void Dispose() => _limen.Dispose();

    private static Radclient Switch(LimenServer server) => new(server.Radius, IPAddress.Loopback, SharedSecret);

    private static Task<PrintedPacket> LogInAsync(LimenServer server, string user) => Switch(server).AuthenticateAsync(
        $"User-Name = \"{user}\"", $"User-Password = {Password}", "Calling-Station-Id = 02-00-00-00-00-01");

    private static List<string> Users(IEnumerable<JsonNode> events) =>
        [.. events.Where(each => $"{each["type"]}" is "login.accepted" or "login.rejected")
            .Select(each => $"{each["data"]!["user"]}")];

    private static async Task<string> SignWithOpensslAsync(string secret, Post post)
    {
        var key = Convert.ToHexString(Convert.FromBase64String(secret["whsec_".Length..]));
        var mac = await ChildProcess.RunAsync(
            "openssl", ["dgst", "-sha256", "-mac", "HMAC", "-macopt", $"hexkey:{key}", "-r"],
            $"{post.Id}.{post.Timestamp}.{post.Body}");
        return $"v1,{Convert.ToBase64String(Convert.FromHexString(mac.Succeeded().Split(' ')[0]))}";
    }

    private async Task EnrolAsync()
    {
        await _limen.RunAsync("device", "add", "switch1", "127.0.0.1", "--secret", SharedSecret);
        await _limen.RunAsync("user", "add", "user1", "--password", Password);
    }
}
