namespace Limen.Console.Tests;

public sealed class SignInTests(Browser browser) : IClassFixture<Browser>
{
    private const string Password = "Second-pass-1";

    [Fact]
    public async Task Wrong_passwords_lock_the_account_and_the_name_stays_typed()
    {
        await browser.Server.RunAsync("admin", "add", "locked1", "--password", Password, "--role", "ers-operator");
        var page = await browser.OpenAsync();
        await page.GetByLabel("Administrator").FillAsync("locked1");
        foreach (var password in Enumerable.Repeat("wrong", 5).Append(Password))
        {
            await page.GetByLabel("Password").FillAsync(password);
            await page.GetByRole(AriaRole.Button).ClickAsync();
            await Expect(page.GetByLabel("Password")).ToBeEmptyAsync();
        }

        await Expect(page.GetByRole(AriaRole.Alert)).ToContainTextAsync("locked for your address");
        await browser.InspectAsync(page, "sign-in");
    }

    [Fact]
    public async Task A_sign_in_stays_on_this_server_needs_its_token_and_ends_with_the_password()
    {
        await browser.Server.RunAsync("admin", "add", "second1", "--password", Password, "--role", "super-admin");
        var page = await browser.SignInAsync("/signin?next=//localhost:1/", "second1", Password);
        Assert.StartsWith($"https://{browser.Server.Https}/", page.Url);
        var cookie = Assert.Single(await page.Context.CookiesAsync());
        Assert.True(cookie is { Secure: true, HttpOnly: true, SameSite: SameSiteAttribute.Lax });

        var forged = await page.APIRequest.PostAsync(
            "/signout", new() { Form = page.APIRequest.CreateFormData().Set("token", "guess") });
        Assert.Equal(403, forged.Status);
        Assert.Equal(401, (await page.APIRequest.GetAsync("/admin/API/mnt/Version")).Status);

        await browser.Server.RunAsync("admin", "password", "second1", "--password", "Changed-pass-1");
        await Eventually.TrueAsync("the sign-in to end", async () =>
            (await page.GotoAsync("/"))!.Url.EndsWith("/signin", StringComparison.Ordinal));
    }
}
