using System.Text.Json.Nodes;
using Limen.Core.Administrators;
using Limen.Core.Audit;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Profiling;
using Limen.Web.Tests.Support;

namespace Limen.Web.Tests.Posture;

public sealed class PostureApiTests : ServerTest
{
    private const string Mac = "02:00:00:00:00:01";
    private const string Reports = "/api/v1/posture/reports";
    private const string Fleet = "/api/v1/posture/fleet";
    private const string Show = $"/api/v1/posture/endpoints/{Mac}";
    private const string Good = $"{{'mac':'{Mac}','source':'mdm','checks':{{'disk':true}},'validForSeconds':60}}";

    [Fact]
    public async Task A_report_is_answered_with_its_result_while_ERS_is_off()
    {
        await SendAsync(404, Show);
        var answer = await SendAsync(
            200, Reports, "{'mac':'0200.0000.0001','source':'mdm','checks':{'disk':true,'patched':false}}");

        Assert.False(Server.Config.Current.Settings.ErsEnabled);
        Assert.Equal(
            $"{{'mac':'{Mac}','status':'NonCompliant','failing':['patched'],"
            + "'expiresAt':'2026-03-02T09:15:02.359Z','nextChangeAt':'2026-03-02T09:15:02.359Z'}",
            Text(answer));
        Assert.Equal("{'disk':true,'patched':false}", Text((await SendAsync(200, Show))["reports"]![0]!["checks"]));
        Wait(86_400);
        Assert.Equal("'Unknown'", Text((await SendAsync(200, Show))["status"]));
    }

    [Fact]
    public async Task Every_mistake_names_its_field_and_stores_nothing()
    {
        string[] notText = ["null", "1", "true", "[]", "{}", "''"];
        (string Field, string[] Values)[] mistakes =
        [
            ("mac", [.. notText, "'02:00'", "'FF:FF:FF:FF:FF:FF'"]),
            ("source", [.. notText, "' mdm'", "'a\\nb'", $"'{new string('x', 129)}'"]),
            ("checks", [.. notText, "{'a':'true'}", "{'a':null}", "{'a':true,'A':false}", "{'':true}", "{'a\\u0000':true}",
                $"{{{string.Join(',', Enumerable.Range(0, 101).Select(n => $"'c{n}':true"))}}}"]),
            ("validForSeconds", ["0", "-1", "1.5", "'60'", "2592001", "1e99", "[]"]),
            ("validFor", ["60"]),
        ];
        foreach (var (field, value) in mistakes.SelectMany(each => each.Values, (each, value) => (each.Field, value)))
        {
            var body = JsonNode.Parse(Good.Replace('\'', '"'))!;
            body[field] = JsonNode.Parse(value.Replace('\'', '"'));
            Assert.StartsWith($"{field}: ", (string?)(await SendAsync(400, Reports, body.ToJsonString()))["message"]);
        }

        Assert.Empty(Server.Config.Current.All<Endpoint>());
    }

    [Theory]
    [InlineData(Reports, Good)]
    [InlineData(Fleet, "{'policy':{'name':'disk'},'hosts':[{'id':1,'hostname':'laptop1'},{'id':2,'hostname':'b'}]}")]
    public async Task A_damaged_body_is_taken_or_refused_with_a_reason(string path, string body)
    {
        await AddEndpointAsync(1, "laptop1");
        var (random, statuses) = (new Random(5), new SortedSet<int>());
        string[] pieces = ["", "'", "{", "}", "[", "]", ",", ":", "null", "0", "-", "e9", "\\ud800", "\\u0000", "é", " "];
        for (var round = 0; round < 300; round++)
        {
            var at = random.Next(body.Length);
            var damaged = body.Remove(at, random.Next(Math.Min(8, body.Length - at)))
                .Insert(at, pieces[random.Next(pieces.Length)]);
            statuses.Add((await SendAsync(path, damaged, WebServer.Basic("admin"))).Status);
        }

        Assert.Equal([200, 400], statuses);
    }

    [Fact]
    public async Task Only_writers_and_tokens_may_report_and_a_token_may_do_nothing_else()
    {
        var token = await AddTokenAsync();
        await Server.Config.ChangeAsync(Actor.Server, "ers", edit => edit.Put(edit.Config.Settings with { ErsEnabled = true }));
        foreach (var role in Enum.GetValues<Role>())
        {
            await Server.PutAdminAsync("other", admin => admin with { Roles = [role] });
            await SendAsync(role is Role.SuperAdmin or Role.ErsAdmin ? 200 : 403, Reports, Good, WebServer.Basic("other"));
            await SendAsync(200, Show, login: WebServer.Basic("other"));
        }

        await SendAsync(200, Reports, Good, $"Bearer {token}");
        await SendAsync(401, Reports, Good, $"Bearer {token[..^1]}");
        await SendAsync(401, Reports, Good, "");
        foreach (var path in new[] { Show, "/api/v1/endpoint", "/ers/config/endpoint", "/metrics", $"{WebServer.Modern}Version" })
        {
            Assert.Equal(401, (int)(await Server.GetAsync(path, ("Authorization", $"Bearer {token}"))).StatusCode);
        }

        await SendAsync(401, Show, login: WebServer.Basic("token", token));
        await Server.Config.ChangeAsync(Actor.Server, "remove", edit => edit.Delete(edit.Config.All<PostureToken>()[0]));
        await SendAsync(401, Reports, Good, $"Bearer {token}");
    }

    [Fact]
    public async Task Only_a_new_status_is_audited_and_never_as_a_change()
    {
        var login = $"Bearer {await AddTokenAsync()}";
        foreach (var body in new[] { Good, Good, Good, Good.Replace("true", "false") })
        {
            await SendAsync(200, Reports, body, login);
            Wait(1);
        }

        var query = new AuditQuery { Most = 10, Actor = "token mdm" };
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(50));
        while (!Server.Config.Audit.Latest(query).Any(record => record.Outcome == "Compliant to NonCompliant"))
        {
            await Task.Delay(20, patience.Token);
        }

        Assert.Equal(2, Server.Config.Audit.Latest(query).Count);
        Assert.Empty(Server.Config.Audit.Latest(query with { ChangesOnly = true }));
    }

    [Fact]
    public async Task Fleet_hosts_are_matched_by_id_or_by_a_name_that_only_one_endpoint_has()
    {
        await AddEndpointAsync(1, "LAPTOP1");
        await AddEndpointAsync(2, "laptop1", fleetId: "7");
        await AddEndpointAsync(3, "dock", fleetId: "7");
        await AddEndpointAsync(4, "twin");
        await AddEndpointAsync(5, "twin");

        var answer = await NotifyAsync("disk", (1, "laptop1.local"), (7, "laptop7"), (8, "twin"), (9, "stranger"));

        Assert.Equal([Mac, "02:00:00:00:00:02", "02:00:00:00:00:03"], Each(answer["matched"], "mac").Order());
        Assert.Equal(["NonCompliant"], Each(answer["matched"], "status").Distinct());
        Assert.Equal(["twin", "stranger"], Each(answer["unmatched"], "hostname"));
    }

    [Fact]
    public async Task Fleet_failures_add_up_until_a_report_shows_each_to_pass()
    {
        await AddEndpointAsync(1, "laptop1");
        await NotifyAsync("disk", (1, "laptop1"));
        Assert.Equal("['disk','firewall']", Text((await NotifyAsync("firewall", (1, "laptop1")))["matched"]![0]!["failing"]));
        Assert.Equal("['firewall']", Text((await SendAsync(200, Reports, Good))["failing"]));

        var answer = await NotifyAsync(new('x', 255), (1, "laptop1"));
        Assert.Equal($"['firewall','{new string('x', 128)}']", Text(answer["matched"]![0]!["failing"]));
    }

    private static string Text(JsonNode? node) => node!.ToJsonString().Replace('"', '\'');

    private static IEnumerable<string> Each(JsonNode? list, string key) => list!.AsArray().Select(item => $"{item![key]}");

    /// <summary>As Fleet sends it, with the user and password of its destination URL as Basic credentials.</summary>
    private async Task<JsonNode> NotifyAsync(string policy, params (int Id, string Name)[] hosts)
    {
        var list = string.Join(',', hosts.Select(host =>
            $"{{'id':{host.Id},'hostname':'{host.Name}','display_name':'PC','url':'https://example.com/hosts/{host.Id}'}}"));
        var body = $"{{'timestamp':'2026-03-01T09:00:00Z','policy':{{'id':1,'name':'{policy}'}},'hosts':[{list}]}}";
        return await SendAsync(200, Fleet, body, WebServer.Basic("token", await AddTokenAsync()));
    }

    private async Task<string> AddTokenAsync()
    {
        var (token, text) = PostureToken.Make("mdm", default);
        await Server.Config.ChangeAsync(
            Actor.Server, "token",
            edit => edit.Put(token with { Id = edit.Config.All<PostureToken>().Find("mdm")?.Id ?? default }));
        return text;
    }

    private Task<IReadOnlyList<Change>> AddEndpointAsync(ulong mac, string hostName, string fleetId = "") =>
        Server.Config.ChangeAsync(Actor.Server, "endpoint", edit => edit.Put(new Endpoint
        {
            Mac = new(0x0200_0000_0000 + mac),
            Findings = new() { Clues = [new(ClueNames.HostName, hostName, Probe.Dhcp, default)] },
        }.WithCustomValue("FleetHostId", fleetId, edit)));

    private async Task<JsonNode> SendAsync(int status, string path, string? body = null, string? login = null)
    {
        var answer = await SendAsync(path, body, login ?? WebServer.Basic("admin"));
        Assert.True(status == answer.Status, $"{body}: {answer}");
        return answer.Body;
    }

    private async Task<(int Status, JsonNode Body)> SendAsync(string path, string? body, string login)
    {
        using var request = Server.Request(body is null ? "GET" : "POST", path, ("Authorization", login));
        request.Content = body is null ? null : new StringContent(body.Replace('\'', '"'));
        using var response = await Server.Http.SendAsync(request);
        return ((int)response.StatusCode, JsonNode.Parse(await response.Content.ReadAsStringAsync())!);
    }
}
