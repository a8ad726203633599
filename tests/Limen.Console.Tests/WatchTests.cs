using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;

namespace Limen.Console.Tests;

/// <summary>The live log, an attempt, the sessions, an endpoint, the search box and <c>limen explain</c>.</summary>
public sealed partial class WatchTests(WatchTests.Site site) : IClassFixture<WatchTests.Site>
{
    private const string Password = "User-pass-1";

    [Fact]
    public async Task A_wrong_password_shows_up_by_itself_and_is_explained()
    {
        var page = await site.SignInAsync("/log?user=user1");
        await Expect(page.GetByText("No attempt matches")).ToBeVisibleAsync();
        await LogInAsync("user1", "wrong", "02-00-00-00-01-01");
        await Expect(Rows(page)).ToContainTextAsync(["Wrong password"]);

        // Two turns of the script's timer pass without a change, and the next after resuming brings it.
        await page.Clock.InstallAsync();
        await page.ReloadAsync();
        await Button(page, "Pause").ClickAsync();
        await LogInAsync("user1", "wrong", "02-00-00-00-01-01");
        await page.Clock.RunForAsync(5000);
        await page.EvaluateAsync("async () => (await fetch(location.href)).text()");
        Assert.DoesNotContain("2 times", await Rows(page).InnerTextAsync());
        await Button(page, "Resume").ClickAsync();
        await Link(page, "2 times").ClickAsync();
        await Expect(Rows(page)).ToHaveCountAsync(2);

        await Link(page, "Wrong password").First.ClickAsync();
        const string Sentence = "user1 was refused on switch1 Gi1/0/1: wrong password.";
        await Expect(page.Locator(".verdict")).ToHaveTextAsync(Sentence);
        await Expect(page.GetByText("Type the password again")).ToBeVisibleAsync();
        await Expect(page.Locator(".attempt-steps .failed")).ToContainTextAsync("Wrong password");
        await Expect(page.Locator("dt:text-is('User-Password') + dd")).ToHaveTextAsync("****");
        await site.InspectAsync(page, "attempt");

        var told = await site.Server.RunAsync("explain", "USER1");
        Assert.StartsWith(Sentence, told);
        Assert.Contains("Type the password again", told);
        Assert.Contains("Authentication / Default: Matched", told);
        Assert.Contains("no login of 'nobody'", (await site.Server.TryRunAsync("explain", "nobody")).Error);
    }

    [Fact]
    public async Task A_rejected_MAC_is_enrolled_by_one_click_and_each_login_keeps_its_own_rules()
    {
        const string Mac = "02:00:00:00:02:01";
        Assert.Equal("Access-Reject", await MabAsync(Mac));
        var page = await site.SignInAsync("/log?q=0200.0000.0201");
        await Link(page, "Rejected").ClickAsync();
        var rejection = page.Url;
        await Expect(Rule(page, "Basic_Authenticated_Access")).ToContainTextAsync("but it was UnknownUser");
        await site.InspectAsync(page, "attempt-mab");
        await Button(page, "Enrol this endpoint").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Status)).ToContainTextAsync($"{Mac} is enrolled");
        Assert.Equal("Access-Accept", await MabAsync(Mac, port: 2));

        await SearchAsync(page, "020000000201");
        await Expect(page.Locator(".moments")).ToContainTextAsync("From switch1 Gi1/0/1 to switch1 Gi1/0/2");
        await site.InspectAsync(page, "endpoint");
        await Button(page, "Quarantine").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Status)).ToContainTextAsync("is quarantined, and logs in again");
        Assert.Equal("Access-Reject", await MabAsync(Mac, port: 2));
        await Button(page, "Release").ClickAsync();
        await Expect(Button(page, "Quarantine")).ToBeVisibleAsync();
        await page.GotoAsync($"/log?mac={Mac}&reason=90013");
        await Link(page, "Rejected").ClickAsync();
        await Expect(Rule(page, "Basic_Authenticated_Access")).ToContainTextAsync("Overruled");
        await Expect(Rule(page, "ANC quarantine")).ToContainTextAsync("Matched");

        using var files = new TempDirectory();
        await site.Server.RunAsync("config", "apply", files.Write("policy.yaml",
        [
            """
            globalExceptions:
              - name: Elsewhere
                condition: not (Wired_MAB or Wireless_MAB) and Radius:NAS-Port-Id equals "Gi9"
                profiles: [DenyAccess]
              - name: Watched
                state: monitor
                condition: Wired_MAB
                profiles: [DenyAccess]
            """,
        ]));
        await Eventually.TrueAsync("the server to use the new rules", async () =>
        {
            await page.GotoAsync(rejection);
            return await page.GetByText("has changed since").IsVisibleAsync();
        });
        await Expect(Rule(page, "Basic_Authenticated_Access")).ToContainTextAsync("but it was UnknownUser");
        await Expect(Rule(page, "Elsewhere")).ToHaveCountAsync(0);

        Assert.Equal("Access-Accept", await MabAsync(Mac));
        await page.GotoAsync($"/log?mac={Mac}&rule=Watched");
        await Link(page, "Accepted").ClickAsync();
        await Expect(Rule(page, "Elsewhere")).ToContainTextAsync(NegatedFlow());
        await Expect(Rule(page, "Watched")).ToContainTextAsync("Monitored only");
    }

    [Fact]
    public async Task A_disconnect_reaches_the_switch_unless_the_administrator_may_only_read()
    {
        await StartAsync("02-00-00-00-03-01", "acct-1", "192.0.2.31");
        await StartAsync("02-00-00-00-03-02", StandInSwitch.ForgottenSession, "192.0.2.32");
        var page = await site.SignInAsync("/sessions");
        await site.InspectAsync(page, "sessions");
        await page.GotoAsync("/sessions?q=192.0.2.31");
        var (session, audit) = (await Hidden("session"), await Hidden("audit"));

        var reader = await site.SignInAsync("/sessions?device=127.0.0.1", "reader1", Password);
        await Expect(Link(reader, "02:00:00:00:03:01")).ToBeVisibleAsync();
        await Expect(Button(reader, "Disconnect")).ToHaveCountAsync(0);
        var form = reader.APIRequest.CreateFormData().Set("token", await reader.Locator("[name=token]").First.InputValueAsync())
            .Set("session", session).Set("audit", audit).Set("mac", "02:00:00:00:03:01");
        foreach (var path in "reauthenticate disconnect bounce quarantine release".Split(' ').Select(verb => $"/sessions/{verb}")
            .Append("/endpoint/02:00:00:00:03:01/enrol"))
        {
            var answer = await reader.APIRequest.PostAsync(path, new() { Form = form });
            Assert.Equal(403, answer.Status);
            Assert.Contains("It takes the role", await answer.TextAsync());
        }

        Assert.Empty(Asked());
        await Button(page, "Disconnect").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Status)).ToContainTextAsync("switch1 agreed to disconnect 02:00:00:00:03:01");
        Assert.Equal("Disconnect-Request", Assert.Single(Asked()).Type);

        await SearchAsync(page, "192.0.2.32");
        await Button(page, "Bounce").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Alert)).ToContainTextAsync("switch1 did not bounce 02:00:00:00:03:02");
        await Expect(page.Locator(".moments")).ToContainTextAsync("the device no longer knew it");

        Task<string> Hidden(string name) => page.Locator($"[name={name}]").InputValueAsync();

        IEnumerable<PrintedPacket> Asked() =>
            site.Switch.Received(IPAddress.Loopback).Where(coa => coa["Acct-Session-Id"] is ["acct-1"]);
    }

    [Fact]
    public async Task Markup_in_a_name_stays_text_and_bad_addresses_are_explained()
    {
        const string Name = "<img src=x onerror=alert(1)>&amp;";
        await LogInAsync(Name, "wrong", "02-00-00-00-04-01");
        var page = await site.SignInAsync("/log");
        await site.InspectAsync(page, "log");
        await SearchAsync(page, Name);
        await StaysTextAsync();
        await Link(page, "Rejected").ClickAsync();
        await StaysTextAsync();
        await Link(page, "02:00:00:00:04:01").ClickAsync();
        await StaysTextAsync();

        await SearchAsync(page, "127.0.0.1");
        await Expect(Rows(page)).ToContainTextAsync(["switch1", "Through 127.0.0.1"]);
        await site.InspectAsync(page, "search");
        await page.GotoAsync("/log?q=onerror&until=2020-01-01");
        await Expect(page.GetByText("No attempt matches")).ToBeVisibleAsync();
        await page.GotoAsync("/log?since=soon");
        await Expect(page.GetByRole(AriaRole.Alert)).ToContainTextAsync("'since' must be an age");
        await site.InspectAsync(page, "log-empty");
        foreach (var path in new[] { "/log/1", "/log/x", "/endpoint/x" })
        {
            Assert.Equal(404, (await page.APIRequest.GetAsync(path)).Status);
        }

        async Task StaysTextAsync()
        {
            await Expect(page.Locator("main")).ToContainTextAsync(Name);
            await Expect(page.Locator("main img")).ToHaveCountAsync(0);
        }
    }

    [Fact]
    public async Task Older_pages_hold_each_attempt_once()
    {
        var requests = Enumerable.Range(0, 60)
            .Select(n => $"User-Name = paged{n}, User-Password = wrong, Message-Authenticator = 0x00\n\n");
        await ChildProcess.RunAsync(
            "radclient", ["-p", "60", "-r", "1", "-t", "30", $"{site.Server.Radius.Authentication}", "auth", Browser.Secret],
            string.Concat(requests));
        var page = await site.SignInAsync("/log?q=paged&result=failed&since=1h");
        var first = await page.Locator(".who-name").AllInnerTextsAsync();
        await Link(page, "Older").ClickAsync();
        await Expect(Rows(page)).ToHaveCountAsync(10);
        Assert.Equal(60, first.Union(await page.Locator(".who-name").AllInnerTextsAsync()).Count());
    }

    [Fact]
    public async Task What_the_switch_could_not_apply_shows_beside_the_accepted_login()
    {
        await StartAsync("02-00-00-00-05-01", "acct-5", "192.0.2.51");
        using var client = new UdpClient();
        await client.SendAsync(
            "<189>52: %AUTHMGR-5-FAIL: Authorization failed for client (0200.0000.0501) on Interface Gi1/0/1"u8.ToArray(),
            IPEndPoint.Parse(SyslogLine().Match(site.Server.Process.Log).Groups[1].Value));
        var page = await site.SignInAsync("/search?q=acct-5");
        const string Sentence = "We accepted the login, but switch1 Gi1/0/1 reported: switch could not authorize the endpoint.";
        await page.Locator(".moments li", new() { HasText = Sentence }).GetByRole(AriaRole.Link).ClickAsync();
        await Expect(page.Locator(".verdict")).ToContainTextAsync(["user2 was let in", Sentence]);
        Assert.Contains(Sentence, await site.Server.RunAsync("explain", "0200.0000.0501"));
    }

    [GeneratedRegex(@"Reading syslog on (127\.0\.0\.1:\d+)")]
    private static partial Regex SyslogLine();

    private static ILocator Rows(IPage page) => page.Locator("tbody tr");

    private static ILocator Rule(IPage page, string name) => page.Locator($"tr:has(td:text-is('{name}'))");

    private static ILocator Button(IPage page, string name) =>
        page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    private static ILocator Link(IPage page, string name) => page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true });

    private static async Task SearchAsync(IPage page, string text)
    {
        var before = page.Url;
        await page.Locator("#search").FillAsync(text);
        await page.Locator("#search").PressAsync("Enter");
        await page.WaitForURLAsync(url => url != before);
    }

    [GeneratedRegex("not .*RadiusFlowType.*WiredMAB.* but it was WiredMAB")]
    private static partial Regex NegatedFlow();

    private Task<PrintedPacket> LogInAsync(string user, string password, string mac) => site.Radclient.AuthenticateAsync(
        $"User-Name = \"{user}\"", $"User-Password = \"{password}\"", $"Calling-Station-Id = \"{mac}\"",
        "NAS-Port-Id = \"Gi1/0/1\"");

    private async Task<string> MabAsync(string mac, int port = 1) => (await site.Radclient.AuthenticateAsync(
        $"User-Name = \"{mac}\"", $"User-Password = \"{mac}\"", $"Calling-Station-Id = \"{mac}\"",
        "Service-Type = Call-Check", "NAS-Port-Type = Ethernet", $"NAS-Port-Id = \"Gi1/0/{port}\"")).Type;

    private async Task StartAsync(string mac, string id, string address)
    {
        Assert.Equal("Access-Accept", (await LogInAsync("user2", Password, mac)).Type);
        await site.Radclient.AccountAsync(
            "Acct-Status-Type = Start", $"Acct-Session-Id = \"{id}\"", "User-Name = user2", $"Calling-Station-Id = \"{mac}\"",
            "NAS-Port-Id = \"Gi1/0/1\"", $"Framed-IP-Address = {address}");
    }

    public sealed class Site : Browser, IAsyncLifetime
    {
        public StandInSwitch Switch { get; } = new();

        public override async Task InitializeAsync()
        {
            Server.Settings["--syslog-port"] = "0";
            await Switch.StartAsync(Secret, IPAddress.Loopback);
            await Server.RunAsync("device", "add", "switch1", "127.0.0.1", "--secret", Secret, "--coa-port", $"{Switch.Port}");
            await Server.ImportAsync("users", "name,password", $"user1,{Password}", $"user2,{Password}");
            await base.InitializeAsync();
            await Server.RunAsync("admin", "add", "reader1", "--password", Password, "--role", "ers-operator");
        }

        Task IAsyncLifetime.DisposeAsync()
        {
            Switch.Dispose();
            return DisposeAsync();
        }
    }
}
