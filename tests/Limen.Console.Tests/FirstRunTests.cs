namespace Limen.Console.Tests;

public sealed class FirstRunTests(Browser browser) : IClassFixture<Browser>
{
    [Fact]
    public async Task A_new_server_leads_to_its_first_login_and_the_overview_to_its_rows()
    {
        var page = await browser.SignInAsync();
        await Expect(page).ToHaveURLAsync("/start");
        await browser.InspectAsync(page, "first-run-empty");

        await SendAsync(Browser.Secret);
        await Expect(page.Locator("#packets")).ToContainTextAsync("127.0.0.1, which is not a known device");

        await AddAsync(page, "127.0.0.300");
        await Expect(page.GetByLabel("Address", new() { Exact = true })).ToHaveAttributeAsync("aria-invalid", "true");
        await Expect(page.GetByLabel("Name", new() { Exact = true })).ToHaveValueAsync("switch1");
        await AddAsync(page, "127.0.0.1");
        await Expect(page.Locator("#snippet"))
            .ToContainTextAsync($"address ipv4 127.0.0.1 auth-port {browser.Server.Radius.Authentication.Port} ");
        Assert.DoesNotContain(Browser.Secret, await page.ContentAsync());

        await SendAsync("another-secret");
        await Expect(page.Locator("#packets")).ToContainTextAsync("with the wrong shared secret");
        await browser.Server.RunAsync("user", "add", "user1", "--password", "First-pass-1");
        await Eventually.TrueAsync("the login", () => SendAsync(Browser.Secret));
        await Expect(page.Locator("#packets")).ToContainTextAsync("It works: user1 was accepted.");
        await browser.InspectAsync(page, "first-run");

        await page.GotoAsync("/");
        await Expect(page.Locator(".figures a", new() { HasText = "Accepted" }).Locator("b")).Not.ToHaveTextAsync("0");
        await Expect(page.GetByText("Every device has sent something")).ToBeVisibleAsync();
        await browser.InspectAsync(page, "overview-new");
    }

    private static async Task AddAsync(IPage page, string address)
    {
        await page.GetByLabel("Name", new() { Exact = true }).FillAsync("switch1");
        await page.GetByLabel("Address", new() { Exact = true }).FillAsync(address);
        await page.GetByLabel("Shared secret").FillAsync(Browser.Secret);
        await page.GetByRole(AriaRole.Button, new() { Name = "Add the switch" }).ClickAsync();
    }

    /// <summary>Waits a second at most, since a stranger gets no answer.</summary>
    private async Task<bool> SendAsync(string secret) => (await ChildProcess.RunAsync(
        "radclient",
        ["-r", "1", "-t", "1", $"{browser.Server.Radius.Authentication}", "auth", secret],
        "User-Name = user1, User-Password = First-pass-1, Message-Authenticator = 0x00")).ExitCode == 0;
}
