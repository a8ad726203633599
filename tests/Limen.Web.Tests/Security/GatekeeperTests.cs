using System.Text;
using Limen.Core.Administrators;
using static Limen.Web.Tests.Support.WebServer;

namespace Limen.Web.Tests.Security;

public class GatekeeperTests : ServerTest
{
    [Theory, MemberData(nameof(Prefixes))]
    public async Task Without_good_credentials_the_answer_is_a_challenge_in_XML(string prefix)
    {
        foreach (var header in new[] { null, "Bearer x", "Basic !", "Basic YWRtaW4=", Basic("admin", "wrong"), Basic("nobody") })
        {
            var response = await Server.GetAsync($"{prefix}Nothing", ("Authorization", header));
            await Api(prefix).CheckAsync(response, "Error", 401);
            Assert.Equal("Basic", response.Headers.WwwAuthenticate.Single().Scheme);
        }
    }

    [Fact]
    public async Task Roles_passwords_and_disabling_take_effect_at_once()
    {
        foreach (var role in Enum.GetValues<Role>())
        {
            await Server.PutAdminAsync("user1", admin => admin with { Roles = [role] });
            Assert.Equal(role is Role.ErsAdmin or Role.ErsOperator ? 401 : 200, await StatusAsync(Basic("user1")));
            Assert.Equal(200, await StatusAsync(Basic("user1"), "/metrics"));
        }

        var refusal = await Server.GetAsync($"{Modern}Version", ("Authorization", Basic("user1")));
        Assert.Contains("MnT Admin", await refusal.Content.ReadAsStringAsync());

        await Server.PutAdminAsync(
            "user1", admin => admin with { Roles = [Role.MntAdmin], PasswordHash = AdminPassword.Hash("pässword:1") });
        Assert.Equal(401, await StatusAsync(Basic("user1")));
        Assert.Equal(200, await StatusAsync(Basic("user1", "pässword:1")));
        Assert.Equal(200, await StatusAsync(Basic("user1", "pässword:1", Encoding.Latin1)));
        await Server.PutAdminAsync("user1", admin => admin with { Enabled = false });
        Assert.Equal(401, await StatusAsync(Basic("user1", "pässword:1")));
    }

    [Fact]
    public async Task A_lockout_is_explained_logged_audited_and_can_be_ended()
    {
        await Task.WhenAll(Enumerable.Range(0, 20).Select(async i =>
            Assert.Equal(401, await StatusAsync(Basic("admin", $"guess{i}")))));
        Assert.Contains("limen admin unlock", await (await Server.GetAsync($"{Modern}Version")).Content.ReadAsStringAsync());
        Assert.Single(Server.Log.Lines, "Too many wrong passwords: admin is locked for 127.0.0.1 for 15 minutes");
        Assert.Equal("locked out", Server.Config.Audit.Latest(new() { Most = 1 })[0].Outcome);
        await Server.PutAdminAsync("admin", admin => admin with { UnlockedAt = Server.Time.GetUtcNow().UtcDateTime });
        Assert.Equal(200, await StatusAsync(Basic("admin")));
    }

    [Fact]
    public async Task A_hundred_first_requests_at_once_all_succeed() =>
        Assert.All(
            await Task.WhenAll(Enumerable.Range(0, 100).Select(_ => StatusAsync(Basic("admin")))), s => Assert.Equal(200, s));

    [Fact]
    public async Task Another_site_cannot_make_a_browser_send_a_CoA()
    {
        Server.Record(Records.Login(Records.Printer));
        var path = $"{Modern}CoA/Disconnect/{Records.Mac}/0";
        (string, string?)[] foreign =
            [("Sec-Fetch-Site", "cross-site"), ("Sec-Fetch-Site", "same-site"),
                ("Origin", "https://example.com"), ("Origin", "null")];
        foreach (var header in foreign)
        {
            await Api().CheckAsync(await Server.GetAsync(path, header), "Error", 403);
        }

        Assert.Empty(Server.Coas);
        var origin = Server.Request("GET", "/").RequestUri!;
        (string, string?)[] own =
            [("Sec-Fetch-Site", "none"), ("Sec-Fetch-Site", "same-origin"), ("Origin", $"http://{origin.Authority}")];
        foreach (var header in own)
        {
            await Api().CheckAsync(await Server.GetAsync(path, header), "CoA", 200);
        }
    }

    [Fact]
    public async Task No_answer_may_be_stored_or_sniffed_and_none_sets_a_cookie()
    {
        foreach (var path in new[] { $"{Modern}Version", $"{Legacy}Nothing", "/health/live", "/metrics", "/" })
        {
            var headers = (await Server.GetAsync(path)).Headers;
            Assert.Equal(
                ("nosniff", true, false),
                (headers.GetValues("X-Content-Type-Options").Single(),
                    headers.CacheControl!.NoStore,
                    headers.Contains("Set-Cookie")));
        }
    }

    private async Task<int> StatusAsync(string authorization, string path = $"{Modern}Version") =>
        (int)(await Server.GetAsync(path, ("Authorization", authorization))).StatusCode;
}
