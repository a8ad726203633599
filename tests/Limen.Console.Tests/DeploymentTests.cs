using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Limen.Console.Tests;

/// <summary>Two real nodes on PostgreSQL. The browser is on the secondary.</summary>
public sealed partial class DeploymentTests(DeploymentTests.Secondary browser) : IClassFixture<DeploymentTests.Secondary>
{
    private const string Mac = "02:00:5E:10:00:01";

    [Fact]
    public async Task The_page_and_both_APIs_list_the_nodes()
    {
        var page = await browser.SignInAsync("/system");
        var rows = page.GetByRole(AriaRole.Region, new() { Name = "Nodes" }).Locator("tbody tr");
        await Expect(rows).ToContainTextAsync(["Primary, Active monitor", "Secondary, Standby monitor"]);
        await Expect(rows.Last).ToContainTextAsync("this node");
        await browser.InspectAsync(page, "deployment-of-two");

        var nodes = (await GetAsync("/api/v1/deployment/node"))["response"]!.AsArray();
        Assert.Equal(
            ["nac1 PrimaryAdmin Connected", "nac2 SecondaryAdmin Connected"],
            nodes.Select(node => $"{node!["hostname"]} {node["roles"]![0]} {node["nodeStatus"]}"));
        Assert.All(nodes, node => Assert.InRange((DateTime)node!["lastContact"]!, browser.Began, DateTime.UtcNow));
        await Expect(rows.First).ToContainTextAsync($"{nodes[0]!["version"]}");

        var listed = (await GetAsync("/ers/config/node"))["SearchResult"]!["resources"]!.AsArray();
        var described = await Task.WhenAll(listed.Select(row => GetAsync($"/ers/config/node/{row!["id"]}")));
        Assert.Equal(
            ["nac1 true", "nac2 false"], described.Select(one => $"{one["Node"]!["name"]} {one["Node"]!["primaryPapNode"]}"));
    }

    [Fact]
    public async Task A_secondary_shows_the_other_nodes_session_and_acts_on_it_but_takes_no_change()
    {
        var page = await browser.SignInAsync();
        await new Radclient(browser.Primary.Radius, IPAddress.Loopback, Browser.Secret)
            .AccountAsync("Acct-Status-Type = Start", "Acct-Session-Id = \"1\"", $"Calling-Station-Id = \"{Mac}\"");
        await page.GotoAsync("/sessions");
        await Expect(page.GetByRole(AriaRole.Link, new() { Name = "Open the console on nac1" }))
            .ToHaveAttributeAsync("href", SessionsLink());

        await page.GetByRole(AriaRole.Button, new() { Name = "Reauthenticate" }).ClickAsync();
        await Expect(page.GetByRole(AriaRole.Status)).ToContainTextAsync($"switch1 agreed to reauthenticate {Mac}");
        Assert.Equal("CoA-Request", Assert.Single(browser.Switch.Received(IPAddress.Loopback)).Type);

        await page.GetByRole(AriaRole.Button, new() { Name = "Quarantine" }).ClickAsync();
        await Expect(page.GetByRole(AriaRole.Alert)).ToContainTextAsync("Make them on the primary, nac1");
        await browser.InspectAsync(page, "refused-on-a-secondary");
        Assert.Equal(0, (int)(await GetAsync("/ers/config/ancendpoint"))["SearchResult"]!["total"]!);

        await page.GetByRole(AriaRole.Button, new() { Name = "Sign out" }).ClickAsync();
        await Expect(page.GetByRole(AriaRole.Heading, new() { Name = "Sign in" })).ToBeVisibleAsync();
    }

    [GeneratedRegex("^https://[^/]+/sessions$")]
    private static partial Regex SessionsLink();

    private async Task<JsonNode> GetAsync(string path)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, path) { Headers = { { "Accept", "application/json" } } };
        using var response = await browser.Server.Api.Http.SendAsync(request);
        return JsonNode.Parse(await response.EnsureSuccessStatusCode().Content.ReadAsStringAsync())!;
    }

    public sealed class Secondary : Browser, IAsyncLifetime
    {
        private readonly Postgres _postgres = new();

        public DateTime Began { get; } = DateTime.UtcNow;

        public StandInSwitch Switch { get; } = new();

        public LimenServer Primary { get; } = new() { Environment = { ["LIMEN_ENABLE_ERS"] = "true" } };

        public override async Task InitializeAsync()
        {
            await Task.WhenAll(_postgres.StartAsync(), Switch.StartAsync(Secret, IPAddress.Loopback));
            Primary.Settings["--database"] = Server.Settings["--database"] = await _postgres.NewDatabaseAsync();
            (Primary.Settings["--node-name"], Server.Settings["--node-name"]) = ("nac1", "nac2");
            await Primary.StartAsync();
            Directory.CreateDirectory(Server.DataDirectory);
            File.Copy(Path.Combine(Primary.DataDirectory, "secrets.key"), Path.Combine(Server.DataDirectory, "secrets.key"));
            await Task.WhenAll(
                base.InitializeAsync(),
                Primary.RunAsync("device", "add", "switch1", "127.0.0.1", "--secret", Secret, "--coa-port", $"{Switch.Port}"));
        }

        Task IAsyncLifetime.DisposeAsync()
        {
            Switch.Dispose();
            Primary.Dispose();
            _postgres.Dispose();
            return DisposeAsync();
        }
    }
}
