using System.Text;

namespace Limen.Console.Tests;

public sealed class ObjectTests(Browser browser) : IClassFixture<Browser>
{
    private const string Markup = "<img src=x onerror=alert(1)>";

    /// <summary>An object of every kind, with something in each sort of control.</summary>
    private static readonly (string Path, (string Label, string Value)[] Fields)[] Samples =
    [
        ("/endpoint-groups", [("Name", "Lab"), ("Within", "Profiled"), ("Description", "Two\nlines")]),
        ("/endpoints", [("MAC", "0200.5e77.0001"), ("Group", "Lab"), ("New attributes", "asset tag = A=1")]),
        ("/user-groups", [("Name", "Staff")]),
        ("/users",
        [
            ("Name", "full1"), ("Password", " Spaced-pass-1 "), ("Groups", "Staff"), ("Last day", "2099-01-31"),
            ("Email", "full1@example.com"), ("Custom attributes", "desk = 4\nfloor = 2"), ("Enabled", "false"),
        ]),
        ("/device-groups", [("Name", "Location#All Locations#North#Floor 1")]),
        ("/devices",
        [
            ("Name", "full1"), ("Addresses", "192.0.2.0/28\n2001:db8::1"), ("Except", "192.0.2.9"), ("Vendor", "aruba"),
            ("Shared secret", "Kept-secret-1"), ("CoA port", "3800"), ("Message-Authenticator", "Required"),
            ("Location", "All Locations › North › Floor 1"),
        ]),
        ("/acls", [("Name", "dns_only"), ("Lines", "permit udp any any eq 53\ndeny ip any any")]),
        ("/tags", [("Name", "Lab"), ("Value", "4711")]),
        ("/results",
        [
            ("Name", "Lab"), ("VLAN", "30"), ("Tunnel tag", "1"), ("Downloadable ACL", "dns_only"),
            ("URL", "https://portal.example.com/{mac}"), ("Log in again after (seconds)", "3600"),
            ("Other attributes", "Radius:Filter-Id = a=b\nRadius:Reply-Message <- Radius:User-Name"),
        ]),
        ("/profiles", [("Name", "Lab-Scope"), ("Clue 1", "host-name"), ("Values 1", " scope|a\nosc"), ("Certainty 1", "40")]),
        ("/profiles/logical", [("Name", "Instruments"), ("Profiles", "Lab-Scope"), ("Classes", "Meter")]),
    ];

    [Fact]
    public async Task Every_kind_keeps_what_was_entered_and_saving_it_untouched_changes_nothing()
    {
        var page = await browser.SignInAsync("/tags");
        foreach (var (path, fields) in Samples)
        {
            await page.GotoAsync($"{path}/new");
            await FillAsync(page, fields);
            await PressAsync(page, "Save", "Saved");
        }

        var before = await browser.Server.RunAsync("config", "export");
        foreach (var (path, fields) in Samples)
        {
            await OpenAsync(page, path, fields[0].Value);
            var shown = await page.EvaluateAsync<string[]>("""
                [...document.querySelectorAll("main .field :is(input, select, textarea)")].map(c => c.labels[0].textContent + "="
                    + (c.type == "checkbox" ? c.checked : c.options ? [...c.selectedOptions].map(o => o.text) : c.value))
                """);
            Assert.All(fields.Where(field => field.Label != "MAC"), field => Assert.Contains(
                field.Label switch
                {
                    "Password" or "Shared secret" => $"{field.Label}=",
                    "New attributes" => "asset tag=A=1",
                    _ => $"{field.Label}={field.Value}",
                },
                shown));
            Assert.DoesNotMatch("Spaced-pass|Kept-secret", await page.ContentAsync());
            if (path is "/profiles" or "/devices")
            {
                await browser.InspectAsync(page, $"objects-edit-{path[1..]}");
            }

            await PressAsync(page, "Save", "Nothing was changed");
        }

        Assert.Equal(before, await browser.Server.RunAsync("config", "export"));
        await OpenAsync(page, "/users", "full1");
        await FillAsync(page, ("Description", "Edited"));
        await PressAsync(page, "Save", "Saved full1");
        Assert.Contains(
            "full1,\" Spaced-pass-1 \",Staff,false,Edited", await browser.Server.RunAsync("export", "users", "--with-secrets"));

        await OpenAsync(page, "/acls", "dns_only");
        await PressAsync(page, "Delete", "still used by authorization profile 'Lab'");
    }

    [Fact]
    public async Task Mistakes_are_marked_two_editors_do_not_overwrite_each_other_and_markup_stays_text()
    {
        var page = await browser.SignInAsync("/devices/new");
        await FillAsync(
            page, ("Name", Markup), ("Addresses", "198.51.100.300"), ("CoA port", "70000"), ("Shared secret", "Typed-1"));
        await PressAsync(page, "Save", "Nothing was saved");
        await Expect(Control(page, "Name")).ToHaveValueAsync(Markup);
        await Expect(Control(page, "Addresses")).ToHaveValueAsync("198.51.100.300");
        await Expect(page.Locator("[aria-invalid]")).ToHaveCountAsync(2);
        await Expect(Control(page, "Addresses")).ToHaveAccessibleDescriptionAsync(
            "'198.51.100.300' is not an IP address or a range such as 192.0.2.0/24.");
        await Expect(Control(page, "CoA port")).ToHaveAccessibleDescriptionAsync("70000 is not between 1 and 65535.");
        Assert.DoesNotContain("Typed-1", await page.ContentAsync());
        await FillAsync(page, ("Addresses", "198.51.100.0/24"), ("CoA port", ""), ("Shared secret", "Typed-1"));
        await PressAsync(page, "Save", $"Saved {Markup}");
        await Expect(page.Locator("main img")).ToHaveCountAsync(0);

        var other = await browser.SignInAsync("/devices");
        await OpenAsync(other, "/devices", "198.51.100.7");
        await OpenAsync(page, "/devices", "onerror");
        await Expect(page.Locator("h1")).ToHaveTextAsync(Markup);
        await FillAsync(other, ("Description", "First"));
        await PressAsync(other, "Save", "Saved");
        await FillAsync(page, ("Description", "Second"));
        await PressAsync(page, "Save", "Somebody else changed");
        await Expect(Control(page, "Description")).ToHaveValueAsync("Second");

        await OpenAsync(page, "/devices", "onerror");
        await Expect(Control(page, "Description")).ToHaveValueAsync("First");
        await PressAsync(page, "Delete", $"Deleted {Markup}");
        await page.GotoAsync("/devices?q=onerror");
        await Expect(page.Locator(".empty")).ToBeVisibleAsync();
        await browser.InspectAsync(page, "objects-empty");
    }

    [Fact]
    public async Task A_long_list_is_searched_by_prefix_and_bulk_actions_are_all_or_nothing()
    {
        await browser.Server.ImportAsync(
            "endpoints", "mac,group", Enumerable.Range(0, 2100).Select(n => $"02:aa:00:00:{n / 256:x2}:{n % 256:x2},Many"));
        var page = await browser.SignInAsync("/endpoints");
        await Eventually.TrueAsync("the import to show", async () =>
            (await (await page.APIRequest.GetAsync("/endpoint-groups")).TextAsync()).Contains("2,100", StringComparison.Ordinal));
        await page.GotoAsync("/endpoints?q=02aa.0000.01&page=6");
        await Expect(page.Locator(".pager")).ToContainTextAsync("251 to 256 of 256");
        await Expect(page.Locator("tbody a").First).ToHaveAttributeAsync("href", "/endpoint/02:AA:00:00:01:FA");

        await page.GetByLabel("Tick all on this page").CheckAsync();
        await PressAsync(page, "Move to group", "Choose a group first");
        await page.GetByLabel("Tick all on this page").CheckAsync();
        await page.GetByLabel("Group for the ticked rows").SelectOptionAsync(new SelectOptionValue { Label = "Blocked List" });
        await browser.InspectAsync(page, "objects-list");
        await PressAsync(page, "Move to group", "Moved 6 endpoints");
        await FillAsync(page, ("Only those of", "Blocked List"));
        await page.GetByRole(AriaRole.Button, new() { Name = "Find" }).ClickAsync();
        await Expect(page.Locator(".count")).ToHaveTextAsync("6 endpoints");

        await page.GotoAsync("/endpoint-groups/new");
        await FillAsync(page, ("Name", "Many more"));
        await PressAsync(page, "Save", "Saved");
        await page.GotoAsync("/endpoint-groups?q=many");
        await page.GetByLabel("Tick all on this page").CheckAsync();
        await PressAsync(page, "Delete", "Nothing was changed. Endpoint group 'Many': it is still used by");
        await Expect(page.Locator("tbody tr")).ToHaveCountAsync(2);
        await page.GetByLabel("Tick Many more").CheckAsync();
        await PressAsync(page, "Delete", "Deleted 1 endpoint group");
    }

    [Fact]
    public async Task A_file_from_Excel_is_previewed_imported_once_and_exported_without_passwords()
    {
        var page = await browser.SignInAsync("/users/import");
        await UploadAsync(page, "name;password;enabled\r\nsheet1;Sheet-pass-1;TRUE\r\nsheet2;Sheet-pass-2;perhaps\r\n");
        await Expect(page.Locator("tbody")).ToContainTextAsync("users.csv, line 3, column 3 (enabled): 'perhaps' is neither");
        await Expect(page.GetByRole(AriaRole.Button, new() { Name = "Import this file" })).ToHaveCountAsync(0);

        await UploadAsync(page, "name;password;description\r\nsheet1;Sheet-pass-1;Büro\r\nsheet2;Sheet-pass-2;=1+1\r\n;;\r\n");
        await PressAsync(page, "Import this file", "Imported 2 users: 2 added");
        await page.GotoAsync("/users?q=sheet");
        await page.GetByLabel("Tick sheet2").CheckAsync();
        await PressAsync(page, "Disable", "Disabled 1 user");

        // The padding takes the file past the limit that holds for every other request.
        await page.GotoAsync("/users/import");
        var padding = string.Concat(Enumerable.Repeat($";;{new string(' ', 1 << 16)}\r\n", 170));
        await UploadAsync(
            page, $"name;password;groups\r\nsheet1;Sheet-pass-9;Sheets\r\nsheet2;;\r\nsheet3;Sheet-pass-3;\r\n{padding}");
        await Expect(page.GetByRole(AriaRole.Status)).ToHaveTextAsync("3 users: 1 added, 1 updated, 1 unchanged; 1 new group.");
        await Expect(page.GetByLabel("To be changed")).ToContainTextAsync("Password: a new one; Groups: none → Sheets");
        Assert.DoesNotContain("Sheet-pass", await page.ContentAsync());
        Assert.DoesNotContain("sheet3", await (await page.APIRequest.GetAsync("/users/export")).TextAsync());
        await browser.InspectAsync(page, "objects-import");
        var again = page.APIRequest.CreateFormData().Set("token", await TokenAsync(page))
            .Set("upload", await page.Locator("[name=upload]").InputValueAsync());
        await PressAsync(page, "Import this file", "Imported 3 users");
        Assert.Contains(
            "used already", await (await page.APIRequest.PostAsync("/users/import/confirm", new() { Form = again })).TextAsync());

        var download = await page.RunAndWaitForDownloadAsync(
            () => page.GetByRole(AriaRole.Link, new() { Name = "Export" }).ClickAsync());
        var exported = await File.ReadAllTextAsync(await download.PathAsync());
        Assert.Contains("sheet1,,Sheets,true,Büro\nsheet2,,,false,'=1+1\n", exported);
        Assert.Equal((await browser.Server.RunAsync("export", "users")).Trim(), exported.Trim());

        await page.GotoAsync("/users/import");
        await UploadAsync(page, "name;enabled\r\nsheet1;FALSE\r\nsheet2;FALSE\r\n");
        var other = await browser.SignInAsync("/users?q=sheet2");
        await other.GetByLabel("Tick sheet2").CheckAsync();
        await PressAsync(other, "Enable", "Enabled 1 user");
        await PressAsync(page, "Import this file", "changed since the preview");
        await PressAsync(page, "Import this file", "2 updated");
    }

    [Fact]
    public async Task A_read_only_administrator_may_look_and_is_refused_every_change()
    {
        await browser.Server.RunAsync("admin", "add", "reader1", "--password", "Reader-pass-1", "--role", "ers-operator");
        var page = await browser.SignInAsync("/user-groups", "reader1", "Reader-pass-1");
        await Expect(page.Locator("main").GetByRole(AriaRole.Checkbox)).ToHaveCountAsync(0);
        await OpenAsync(page, "/user-groups", "Employee");
        await Expect(Control(page, "Name")).ToBeDisabledAsync();
        var form = page.APIRequest.CreateFormData().Set("token", await TokenAsync(page))
            .Set("name", "Refused").Set("do", "Delete");
        string[] paths = [page.Url, $"{page.Url}/delete", "/users/import", "/users/import/confirm"];
        foreach (var path in paths.Concat(Samples.SelectMany(sample => new[] { sample.Path, $"{sample.Path}/new" })))
        {
            var answer = await page.APIRequest.PostAsync(path, new() { Form = form });
            Assert.Equal(403, answer.Status);
            Assert.Contains("It takes the role", await answer.TextAsync());
        }
    }

    private static ILocator Control(IPage page, string label) => page.Locator(".field").GetByLabel(label, new() { Exact = true });

    private static Task<string> TokenAsync(IPage page) => page.Locator("[name=token]").First.InputValueAsync();

    private static async Task FillAsync(IPage page, params (string Label, string Value)[] fields)
    {
        foreach (var (label, value) in fields)
        {
            var control = Control(page, label);
            await (await control.EvaluateAsync<string>("control => control.type") switch
            {
                "checkbox" => control.SetCheckedAsync(bool.Parse(value)),
                "select-one" or "select-multiple" => control.SelectOptionAsync(new SelectOptionValue { Label = value }),
                _ => control.FillAsync(value),
            });
        }
    }

    private static async Task PressAsync(IPage page, string button, string outcome)
    {
        await page.GetByRole(AriaRole.Button, new() { Name = button, Exact = true }).ClickAsync();
        await Expect(page.Locator(".notice")).ToContainTextAsync(outcome);
    }

    /// <summary>Opens the form of the first object that a search finds.</summary>
    private static async Task OpenAsync(IPage page, string path, string search)
    {
        await page.GotoAsync($"{path}?q={Uri.EscapeDataString(search)}");
        await page.Locator($"tbody a[href^='{path}/']").First.ClickAsync();
        await page.Locator(".object-form").WaitForAsync();
    }

    /// <summary>As Excel's "CSV UTF-8" in much of Europe: a byte order mark, semicolons and CRLF.</summary>
    private static async Task UploadAsync(IPage page, string text)
    {
        await Control(page, "File").SetInputFilesAsync(
            new FilePayload { Name = "users.csv", MimeType = "text/csv", Buffer = Encoding.UTF8.GetBytes($"\uFEFF{text}") });
        await page.GetByRole(AriaRole.Button, new() { Name = "Preview" }).ClickAsync();
        await page.GetByText("Preview of users.csv").WaitForAsync();
    }
}
