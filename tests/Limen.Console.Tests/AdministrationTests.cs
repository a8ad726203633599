using System.Net;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace Limen.Console.Tests;

public sealed class AdministrationTests(Browser browser) : IClassFixture<Browser>
{
    private const string Password = "Second-pass-1";

    [Fact]
    public async Task An_edited_reason_shows_in_the_API_after_a_restart_and_can_be_reset()
    {
        const string Advice = "Call <b>the help desk</b>\n& say `24408`.";
        var shipped = await ResolutionAsync();
        var page = await browser.SignInAsync("/reasons?q=eap");
        await browser.InspectAsync(page, "reasons");
        await SubmitAsync(page, "Find", ("Id or words", "5400 REJECT"));
        await Expect(page.Locator("tbody tr")).ToHaveCountAsync(1);
        await page.GetByRole(AriaRole.Link, new() { Name = "Authentication failed", Exact = true }).ClickAsync();
        await Expect(page.GetByText("Show its logins")).ToHaveAttributeAsync("href", "/log?reason=5400");
        var rival = await browser.SignInAsync("/reasons/5400");

        await SubmitAsync(page, "Save", ("Cause", " "), ("Resolution", Advice));
        await Expect(Input(page, "Cause")).ToHaveAttributeAsync("aria-invalid", "true");
        await Expect(Input(page, "Resolution")).ToHaveValueAsync(Advice);
        await SubmitAsync(page, "Save", ("Cause", "Ours."));
        await Expect(page.GetByRole(AriaRole.Status)).ToHaveTextAsync("Saved.");
        await browser.InspectAsync(page, "reason");
        await SubmitAsync(rival, "Save", ("Resolution", "Theirs."));
        await Expect(rival.GetByRole(AriaRole.Alert)).ToContainTextAsync("Somebody else");
        Assert.Equal(Advice, await ResolutionAsync());

        await browser.Server.Process.TerminateAsync();
        await browser.Server.StartAsync();
        Assert.Equal(Advice, await ResolutionAsync());
        page = await browser.SignInAsync("/reasons?edited=yes");
        await page.GetByRole(AriaRole.Link, new() { Name = "Authentication failed" }).ClickAsync();
        await SubmitAsync(page, "Reset to the shipped text");
        await Expect(page.GetByRole(AriaRole.Status)).ToContainTextAsync("shipped text is back");
        Assert.Equal(shipped, await ResolutionAsync());
        await ExpectAuditedAsync(page, "edit failure reason", "reset failure reason");

        async Task<string> ResolutionAsync() => (await browser.Server.Api.GetAsync("FailureReasons")).Elements()
            .Single(reason => (int)reason.Attribute("id")! == 5400).Element("resolution")!.Value;
    }

    [Fact]
    public async Task An_administrator_is_added_changed_and_removed_but_the_last_Super_Admin_stays()
    {
        var page = await browser.SignInAsync("/system/administrators/new");
        await SubmitAsync(page, "Add", ("Name", "second1"), ("New password", Password), ("Once more", "another-one"));
        await Expect(page.Locator(".mistake"))
            .ToHaveTextAsync(["The two passwords differ.", "An administrator needs at least one role."]);
        await browser.InspectAsync(page, "administrator-new");
        await Input(page, "MnT Admin").CheckAsync();
        await SubmitAsync(page, "Add", ("New password", Password), ("Once more", Password));
        await Expect(page.GetByRole(AriaRole.Status)).ToContainTextAsync("Added");
        await browser.InspectAsync(page, "administrators");

        var own = await browser.SignInAsync("/system/account", "second1", Password);
        (string, string)[] changed = [("New password", "Changed-pass-1"), ("Once more", "Changed-pass-1")];
        await SubmitAsync(own, "Change the password", [("Present password", "not-the-one"), .. changed]);
        await Expect(own.Locator(".mistake")).ToHaveTextAsync("That is not your password.");
        await SubmitAsync(own, "Change the password", [("Present password", Password), .. changed]);
        await Expect(own.GetByRole(AriaRole.Status)).ToContainTextAsync("is changed");
        await browser.InspectAsync(own, "account");
        Assert.Equal(HttpStatusCode.OK, await VersionAsync("Changed-pass-1"));

        await page.GetByRole(AriaRole.Link, new() { Name = "second1" }).ClickAsync();
        await PressAsync(page, "Set the password", "is set", ("New password", Password), ("Once more", Password));
        await browser.InspectAsync(page, "administrator");
        for (var guess = 0; guess < 5; guess++)
        {
            await VersionAsync($"guess{guess}");
        }

        Assert.NotEqual(HttpStatusCode.OK, await VersionAsync(Password));
        await PressAsync(page, "Unlock", "is unlocked");
        Assert.Equal(HttpStatusCode.OK, await VersionAsync(Password));
        await PressAsync(page, "Disable", "is disabled");
        Assert.Equal(HttpStatusCode.Unauthorized, await VersionAsync(Password));
        await PressAsync(page, "Enable", "is enabled");
        Assert.Equal(HttpStatusCode.OK, await VersionAsync(Password));
        await Input(page, "MnT Admin").UncheckAsync();
        await Input(page, "ERS Operator").CheckAsync();
        await PressAsync(page, "Save the roles", "Saved");
        Assert.Equal(HttpStatusCode.Unauthorized, await VersionAsync(Password));
        await PressAsync(page, "Remove", "Removed");

        await page.GetByRole(AriaRole.Link, new() { Name = "admin", Exact = true }).ClickAsync();
        await PressAsync(page, "Disable", "not disabled: it is the only enabled Super Admin");
        await PressAsync(page, "Remove", "not removed: it is the only enabled Super Admin");
        await Input(page, "Super Admin").UncheckAsync();
        await Input(page, "System Admin").CheckAsync();
        await SubmitAsync(page, "Save the roles");
        await Expect(page.Locator(".mistake")).ToContainTextAsync("only enabled Super Admin");
        await ExpectAuditedAsync(
            page, "add administrator", "change own password", "unlock administrator", "remove administrator");

        async Task<HttpStatusCode> VersionAsync(string password)
        {
            using var api = browser.Server.ApiAs("second1", password);
            return await api.StatusOfAsync($"{LimenApi.Monitoring}Version");
        }
    }

    [Fact]
    public async Task The_node_describes_itself_and_its_switches_work()
    {
        var page = await browser.SignInAsync("/system");
        var version = await browser.Server.Api.GetAsync("Version");
        await Expect(page.Locator("main")).ToContainTextAsync($"type_of_node {version.Element("type_of_node")!.Value}");
        await Expect(page.Locator("main")).ToContainTextAsync($"{browser.Server.Radius.Accounting}");
        await browser.InspectAsync(page, "deployment");

        await page.GotoAsync("/system/settings");
        browser.Server.Api.Http.DefaultRequestHeaders.Accept.ParseAdd("application/json, */*");
        Assert.NotEqual(HttpStatusCode.OK, await ErsAsync());
        await PressAsync(page, "Switch ERS on", "ERS API on");
        Assert.Equal(HttpStatusCode.OK, await ErsAsync());
        await PressAsync(page, "Switch on debug logging for ers", "for ers on");
        Assert.Contains("on for ers.", await browser.Server.RunAsync("debug", "status"));
        await browser.InspectAsync(page, "settings");

        // Enough audited reads to fill a page of the log.
        for (var call = 0; call < 55; call++)
        {
            await browser.Server.Api.StatusOfAsync($"/ers/config/endpoint/name/paging{call}");
        }

        await PressAsync(page, "Switch ERS off", "ERS API off");
        Assert.NotEqual(HttpStatusCode.OK, await ErsAsync());
        await ExpectAuditedAsync(page, "switch the ERS API on", "switch debug logging for ers on");
        await browser.InspectAsync(page, "audit");
        await page.GotoAsync("/system/audit?actor=ADMIN&q=PAGING");
        await Expect(page.Locator("tbody tr")).ToHaveCountAsync(50);
        await page.GetByText("Older").ClickAsync();
        await Expect(page.Locator("tbody tr")).ToContainTextAsync(["paging4", "paging3", "paging2", "paging1", "paging0"]);
        await Expect(page.Locator("tbody tr")).ToHaveCountAsync(5);

        Task<HttpStatusCode> ErsAsync() => browser.Server.Api.StatusOfAsync("/ers/config/endpoint");
    }

    [Fact]
    public async Task Certificates_are_imported_and_trusted_and_a_refusal_says_why()
    {
        var ca = new TestAuthority("Campus CA");
        var good = ca.Issue("radius.example.com", untilDay: 20, purpose: TestAuthority.ServerAuthentication);
        var expired = ca.Issue("old.example.com", -9, -2, TestAuthority.ServerAuthentication);
        var page = await browser.SignInAsync("/system/certificates");
        var download = await page.APIRequest.GetAsync("/system/certificates/ca.pem");
        Assert.Equal(await File.ReadAllTextAsync(browser.Server.CaCertificate), await download.TextAsync());

        await page.GetByText("Import a certificate").ClickAsync();
        var bundle = good.Export(X509ContentType.Pkcs12, Password);
        foreach (var (file, cause) in new[]
        {
            (Ascii("Dear reader"), "holds no certificate"),
            (Ascii(good.ExportCertificatePem()), "no private key"),
            (Ascii($"{good.ExportCertificatePem()}\n{TestAuthority.KeyOf(expired)}"), "belongs to no certificate"),
            (Ascii($"{expired.ExportCertificatePem()}\n{TestAuthority.KeyOf(expired)}"), "it expired on"),
            (bundle, "password does not open"),
        })
        {
            await ChooseAsync("Certificate", file);
            await SubmitAsync(page, "Import");
            await Expect(page.Locator(".mistake")).ToContainTextAsync(cause);
        }

        await browser.InspectAsync(page, "certificate-import");
        await ChooseAsync("Certificate", bundle);
        await PressAsync(page, "Import", "Imported", ("Password", Password));
        await Expect(page.Locator("main")).ToContainTextAsync("CN=radius.example.com");

        await ChooseAsync("CA certificates or CRLs", Ascii(good.ExportCertificatePem()));
        await SubmitAsync(page, "Trust");
        await Expect(page.Locator(".mistake")).ToContainTextAsync("not a CA's certificate");
        await ChooseAsync("CA certificates or CRLs", Ascii(ca.Pem + ca.Revoke(5, expired)));
        await PressAsync(page, "Trust", "Trusting Campus CA");
        await Expect(page.Locator("tbody")).ToContainTextAsync("1 revoked");
        await browser.InspectAsync(page, "certificates");
        await PressAsync(page, "Remove Campus CA", "Removed");
        await PressAsync(page, "Go back to Limen's own", "in force again");
        await Expect(page.Locator("main")).Not.ToContainTextAsync("example.com");
        await ExpectAuditedAsync(page, "import certificate", "trust CA", "remove trusted CA", "reset certificate");

        static byte[] Ascii(string text) => Encoding.ASCII.GetBytes(text);

        Task ChooseAsync(string label, byte[] bytes) => Input(page, label)
            .SetInputFilesAsync(new FilePayload { Name = "upload", MimeType = "application/octet-stream", Buffer = bytes });
    }

    [Fact]
    public async Task A_directory_is_added_and_tested_and_its_password_never_comes_back()
    {
        using var slapd = new Slapd();
        await slapd.StartAsync();
        var page = await browser.SignInAsync("/system/directories");
        await browser.InspectAsync(page, "directories-empty");
        await page.GetByText("Add a directory").ClickAsync();
        await Input(page, "Kind").SelectOptionAsync("OpenLdap");
        await SubmitAsync(
            page, "Save", ("Name", "Campus"), ("Servers", "no address"), ("Base DN", Slapd.BaseDn), ("Bind DN", Slapd.BindDn),
            ("Bind password", Slapd.BindPassword), ("CA certificates", await File.ReadAllTextAsync(slapd.CaFile)));
        await Expect(Input(page, "Servers")).ToHaveAttributeAsync("aria-invalid", "true");
        Assert.DoesNotContain(Slapd.BindPassword, await page.ContentAsync());
        await PressAsync(page, "Save", "Saved", ("Servers", slapd.Ldaps), ("Bind password", Slapd.BindPassword));
        Assert.DoesNotContain(Slapd.BindPassword, await page.ContentAsync());

        await PressAsync(page, "Test", "The test failed", ("User to look up", "nobody1"));
        await PressAsync(page, "Save", "Saved", ("Name", "Staff"));
        await PressAsync(
            page, "Test", "The test passed", ("User to look up", "service"), ("That user's password", Slapd.BindPassword));
        await browser.InspectAsync(page, "directory");
        await SubmitAsync(page, "Save", ("Servers", slapd.StartTls));
        await Expect(page.Locator(".mistake")).ToContainTextAsync("Type it again");
        await PressAsync(page, "Remove", "Removed the directory Staff");
        await ExpectAuditedAsync(page, "add directory", "edit directory", "test directory", "remove directory");
    }

    [Fact]
    public async Task Lesser_roles_are_refused_every_action_on_the_server()
    {
        var id = Guid.NewGuid();
        string[] operate = ["/reasons/5411", "/reasons/5411/reset"];
        string[] administer =
        [
            "/system/settings/ers", "/system/settings/debug", "/system/certificates/import", "/system/certificates/trust",
            $"/system/certificates/{id}/reset", $"/system/certificates/{id}/remove", "/system/directories/new",
            $"/system/directories/{id}", $"/system/directories/{id}/test", $"/system/directories/{id}/remove",
        ];
        string[] appoint =
        [
            "/system/administrators/new",
            .. "roles password enable disable unlock remove".Split(' ').Select(verb => $"/system/administrators/{id}/{verb}"),
        ];
        string[] all = [.. operate, .. administer, .. appoint];
        var admin = await browser.SignInAsync("/system");
        foreach (var (role, refused) in new (string, string[])[]
        {
            ("ERS Operator", all), ("ERS Admin", all), ("MnT Admin", [.. administer, .. appoint]), ("System Admin", appoint),
        })
        {
            await admin.GotoAsync("/system/administrators/new");
            await Input(admin, role).CheckAsync();
            await PressAsync(admin, "Add", "Added", ("Name", $"{role}1"), ("New password", Password), ("Once more", Password));
            var page = await browser.SignInAsync("/system/settings", $"{role}1", Password);
            await Expect(page.Locator("main button")).ToHaveCountAsync(role == "System Admin" ? 3 : 0);
            var token = await page.Locator("[name=token]").First.InputValueAsync();

            // The forms are empty, so an action that is allowed fails for another cause.
            foreach (var action in all)
            {
                var answer = await page.APIRequest.PostAsync(
                    action, new() { Form = page.APIRequest.CreateFormData().Set("token", token), MaxRedirects = 0 });
                Assert.True(refused.Contains(action) == (answer.Status == 403), $"{role} got {answer.Status} from {action}");
                Assert.True(answer.Status < 500, $"{role} got {answer.Status} from {action}");
            }

            Assert.Equal(403, (await page.APIRequest.GetAsync("/system/administrators")).Status);
            foreach (var path in new[] { "/system/audit", "/system/directories" })
            {
                Assert.Equal(role == "System Admin" ? 200 : 403, (await page.APIRequest.GetAsync(path)).Status);
            }

            await page.CloseAsync();
        }

        await admin.GotoAsync("/system/audit?actor=ERS+Operator1&q=role+is+missing");
        await Expect(admin.Locator("tbody tr")).ToHaveCountAsync(all.Length + 3);
    }

    private static ILocator Input(IPage page, string label) => page.GetByLabel(label, new() { Exact = true });

    private static async Task SubmitAsync(IPage page, string button, params (string Label, string Value)[] fields)
    {
        foreach (var (label, value) in fields)
        {
            await Input(page, label).FillAsync(value);
        }

        await page.GetByRole(AriaRole.Button, new() { Name = button, Exact = true }).ClickAsync();
    }

    private static async Task PressAsync(IPage page, string button, string notice, params (string Label, string Value)[] fields)
    {
        await SubmitAsync(page, button, fields);
        await Expect(page.Locator(".notice")).ToContainTextAsync(notice);
    }

    private static async Task ExpectAuditedAsync(IPage page, params string[] actions)
    {
        await page.GotoAsync("/system/audit?q=console:");
        foreach (var action in actions)
        {
            await Expect(page.Locator("tbody")).ToContainTextAsync($"console: {action}");
        }
    }
}
