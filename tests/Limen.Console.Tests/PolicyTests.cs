namespace Limen.Console.Tests;

public sealed class PolicyTests(PolicyTests.Site site) : IClassFixture<PolicyTests.Site>
{
    private const string Password = "Second-pass-1";

    // The first two are enrolled.
    private static readonly string[] Macs = ["02:00:5E:00:00:01", "02:00:5E:00:00:02", "02:00:5E:00:00:03", "02:00:5E:00:00:04"];

    [Fact]
    public async Task The_replay_names_exactly_the_endpoints_that_then_change_and_a_rollback_restores_them()
    {
        var before = await AdmittedAsync();
        Assert.Equal(Macs[..2], before);
        var page = await site.SignInAsync("/policy");
        await Link(page, "Default").ClickAsync();
        await Link(page, "Add authorization rule").ClickAsync();
        await FillRuleAsync(page, "Stolen", "Wired_MAB and (<b>", "DenyAccess");
        await Expect(Condition(page)).ToHaveAttributeAsync("aria-invalid", "true");
        await Expect(Condition(page)).ToHaveValueAsync("Wired_MAB and (<b>");
        await site.InspectAsync(page, "policy-rule");
        await FillRuleAsync(page, "Stolen", $"EndPoints:MACAddress equals {Macs[0]}", "DenyAccess");
        await Link(page, "Add exception").ClickAsync();
        await FillRuleAsync(page, "Visitor", $"EndPoints:MACAddress equals {Macs[2]}", "PermitAccess");

        // The new rule is below the one that admits, until it is moved by keyboard.
        await Button(page, "Move Stolen up").PressAsync("Enter");
        await page.WaitForURLAsync("**did=up*");
        await Expect(Button(page, "Move Stolen up")).ToBeFocusedAsync();
        await site.InspectAsync(page, "policy-set");
        Assert.Equal(before, await AdmittedAsync());

        await Link(page, "Review").ClickAsync();
        await Expect(Named(page, "Would lose access")).ToHaveTextAsync([Macs[0]]);
        await Expect(Named(page, "Would gain access")).ToHaveTextAsync([Macs[2]]);
        await Expect(page.Locator(".finding a")).ToHaveCountAsync(2);
        await site.InspectAsync(page, "policy-review");
        await Button(page, "Save").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Status)).ToContainTextAsync("Saved");
        Assert.Equal(Macs[1..3], await AdmittedAsync());

        await Link(page, "History").ClickAsync();
        await Expect(page.Locator("tbody tr").First).ToContainTextAsync("console: policy save");
        await site.InspectAsync(page, "policy-history");
        await page.Locator("tbody a").First.ClickAsync();
        await Expect(page.Locator(".differences").First).ToContainTextAsync("authorization rule Stolen");
        await Link(page, "Undo this change").ClickAsync();
        await Expect(Named(page, "Would gain access")).ToHaveTextAsync([Macs[0]]);
        await Button(page, "Roll back").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Status)).ToContainTextAsync("is as revision");
        Assert.Equal(before, await AdmittedAsync());
    }

    [Fact]
    public async Task Of_two_editors_the_second_is_refused()
    {
        var (first, second) = (await site.SignInAsync("/policy/new"), await site.SignInAsync("/policy/new"));
        await AddSetAsync(first, "Guests");
        await AddSetAsync(first, "Lobby");
        await Expect(first.Locator(".shadowed")).ToContainTextAsync("'Guests' comes first");
        await Button(first, "Move Lobby up").ClickAsync();
        await Expect(first.Locator(".shadowed")).ToContainTextAsync("'Lobby' comes first");
        await site.InspectAsync(first, "policy");
        await Button(first, "Disable Lobby").ClickAsync();
        await Button(first, "Enable Lobby").WaitForAsync();
        await Button(first, "Delete Guests").ClickAsync();
        await Expect(first.Locator("tbody a")).ToHaveTextAsync(["Lobby", "Default"]);
        await AddSetAsync(second, "Lab");
        await Link(first, "Review").ClickAsync();
        await Link(second, "Review").ClickAsync();

        await Button(first, "Save").ClickAsync();
        await Expect(first.GetByRole(AriaRole.Status)).ToContainTextAsync("Saved");
        await Button(second, "Save").ClickAsync();

        await Expect(second.GetByRole(AriaRole.Alert)).ToContainTextAsync("Somebody else changed the policy");
        await Link(second, "Review").ClickAsync();
        await Expect(second.Locator(".differences").First).ToContainTextAsync("policy set Lab");
        await Button(second, "Discard").ClickAsync();
        await Expect(second.Locator("tbody a")).ToHaveTextAsync(["Lobby", "Default"]);
    }

    [Fact]
    public async Task A_read_only_administrator_sees_the_policy_and_is_refused_every_change()
    {
        await site.Server.RunAsync("admin", "add", "reader1", "--password", Password, "--role", "ers-operator");
        var page = await site.SignInAsync("/policy", "reader1", Password);
        var set = await Link(page, "Default").GetAttributeAsync("href");
        await page.GotoAsync(set!);
        await Expect(page.GetByRole(AriaRole.Main)).ToContainTextAsync("Basic_Authenticated_Access");
        await Expect(page.GetByRole(AriaRole.Main).GetByRole(AriaRole.Button)).ToHaveCountAsync(0);

        var form = page.APIRequest.CreateFormData().Set("token", await page.Locator("[name=token]").First.InputValueAsync());
        string[] actions =
        [
            "/policy/new", "/policy/sets", "/policy/save", "/policy/history/1/rollback",
            $"{set}/edit", $"{set}/authorization", $"{set}/authorization/new",
        ];
        foreach (var action in actions)
        {
            var answer = await page.APIRequest.PostAsync(action, new() { Form = form });
            Assert.Equal(403, answer.Status);
            Assert.Contains("Your account may not do this", await answer.TextAsync());
        }
    }

    private static ILocator Link(IPage page, string name) => page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true });

    private static ILocator Button(IPage page, string name) =>
        page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    private static ILocator Condition(IPage page) => page.GetByLabel("Condition", new() { Exact = true });

    private static ILocator Named(IPage page, string effect) => page.Locator(".finding", new() { HasText = effect }).Locator("a");

    private static async Task FillRuleAsync(IPage page, string name, string condition, string result)
    {
        await page.GetByLabel("Name").FillAsync(name);
        await Condition(page).FillAsync(condition);
        await page.GetByLabel("Results").SelectOptionAsync(new SelectOptionValue { Label = result });
        await Button(page, "Put in the draft").ClickAsync();
    }

    private static async Task AddSetAsync(IPage page, string name)
    {
        await page.GotoAsync("/policy/new");
        await page.GetByLabel("Name").FillAsync(name);
        await Condition(page).FillAsync("Wireless_MAB");
        await Button(page, "Put in the draft").ClickAsync();
        await Link(page, "Edit this set").WaitForAsync();
        await page.GotoAsync("/policy");
    }

    private async Task<string[]> AdmittedAsync()
    {
        var answers = await Task.WhenAll(Macs.Select(mac => site.Radclient.AuthenticateAsync(
            $"User-Name = \"{mac}\"",
                $"Calling-Station-Id = \"{mac}\"", "Service-Type = Call-Check", "NAS-Port-Type = Ethernet")));
        return [.. Macs.Where((_, index) => answers[index].Type == "Access-Accept")];
    }

    public sealed class Site : Browser
    {
        public override async Task InitializeAsync()
        {
            await Server.RunAsync("device", "add", "switch1", "127.0.0.1", "--secret", Secret);
            await Server.ImportAsync("endpoints", "mac", Macs[..2]);
            await base.InitializeAsync();
        }
    }
}
