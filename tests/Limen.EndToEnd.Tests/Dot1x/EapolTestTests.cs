using System.Globalization;
using System.Text.RegularExpressions;

namespace Limen.EndToEnd.Tests.Dot1x;

/// <summary>Every method against hostap's supplicant.</summary>
public sealed partial class EapolTestTests(Dot1xLab lab) : IClassFixture<Dot1xLab>
{
    private const string Peap = "PEAP auth=MSCHAPV2";
    private const string Resumed = "90124";

    private static readonly Dictionary<string, string> Protocols = new()
    {
        ["TLS"] = "EAP-TLS",
        [Peap] = "PEAP (EAP-MSCHAPv2)",
        ["PEAP auth=GTC"] = "PEAP (EAP-GTC)",
        ["TTLS auth=PAP"] = "EAP-TTLS (PAP_ASCII)",
        ["TTLS auth=MSCHAPV2"] = "EAP-TTLS (MSCHAPv2)",
        ["TTLS autheap=MSCHAPV2"] = "EAP-TTLS (EAP-MSCHAPv2)",
        ["TTLS autheap=GTC"] = "EAP-TTLS (EAP-GTC)",
    };

    public static TheoryData<string, string> Methods() => OnBothVersions(Protocols.Keys);

    public static TheoryData<string, string> PasswordMethods() => OnBothVersions(Protocols.Keys.Where(method => method != "TLS"));

    public static TheoryData<string, string> OuterMethods() => OnBothVersions(["TLS", Peap, "TTLS auth=PAP"]);

    [Theory]
    [MemberData(nameof(Methods))]
    public async Task A_login_gives_matching_keys_and_is_reported_under_the_real_identity(string method, string tls)
    {
        var login = await lab.LogInAsync(lab.Profile(method, tls), "-e");

        login.AssertAccepted();
        Assert.Contains($"Using TLS version TLSv{tls}", login.Client.Output);
        Assert.Contains("Session-Id matches EAP-Key-Name", login.Client.Output);
        Assert.Equal(("user1", Protocols[method]), (login.Last.Text("user_name"), login.Last.Text("authentication_protocol")));
        login.Last.AssertSteps("11507,12300,12800,12816,22037,11503,11002");
    }

    [Fact]
    public async Task The_cheapest_curve_is_chosen_and_a_client_that_insists_on_another_gets_that()
    {
        Assert.Equal(["1d", "18"], [await CurveAsync("P-384:P-256:X25519"), await CurveAsync("P-384")]);

        async Task<string> CurveAsync(string offered)
        {
            using var files = new TempDirectory();
            var settings = files.Write(
                "openssl.cnf", "openssl_conf=a", "[a]", "ssl_conf=b", "[b]", "system_default=c", "[c]", $"Groups={offered}");
            var profile = files.Write("profile", lab.Profile(Peap).NetworkBlock());
            var port = $"{lab.Server.Radius.Authentication.Port}";
            var login = await ChildProcess.RunAsync(
                "env", [$"OPENSSL_CONF={settings}", "eapol_test", "-c", profile, "-p", port, "-s", ErsLab.Secret, "-t", "60"]);
            return Regex.Match(login.Succeeded(), @"server key exchange\)\n.*\): 0c .. .. .. 03 00 (..)").Groups[1].Value;
        }
    }

    [Theory]
    [MemberData(nameof(PasswordMethods))]
    public async Task A_wrong_password_is_refused(string method, string tls) =>
        (await lab.LogInAsync(lab.Profile(method, tls) with { Password = "Wrong-pass-1" })).AssertRefused("22040");

    [Fact]
    public async Task A_real_users_name_outside_the_tunnel_earns_nothing()
    {
        var login =
            await lab.LogInAsync(lab.Profile(Peap) with { Identity = "nobody", Settings = ["anonymous_identity=\"user1\""] });

        login.AssertRefused("22056");
        Assert.Equal("nobody", login.Last.Text("user_name"));
    }

    [Theory]
    [InlineData(@"EXAMPLE\user1")]
    [InlineData("user1@example.com")]
    public async Task A_name_may_have_a_domain(string name) =>
        (await lab.LogInAsync(lab.Profile(Peap) with { Identity = name })).AssertAccepted();

    [Theory]
    [InlineData("untrusted", "1.2", "12514")]
    [InlineData("untrusted", "1.3", "12514")]
    [InlineData("expired", "1.2", "12516")]
    [InlineData("expired", "1.3", "12516")]
    [InlineData("revoked", "1.2", "12517")]
    [InlineData("revoked", "1.3", "12517")]
    public async Task A_bad_certificate_is_refused_with_its_own_reason(string kind, string tls, string reason) =>
        (await lab.LogInAsync(lab.Profile("TLS", tls) with { CertificateFile = lab.Certificates[kind] })).AssertRefused(reason);

    [Theory]
    [MemberData(nameof(OuterMethods))]
    public async Task A_client_that_distrusts_the_server_is_reported_as_such(string method, string tls)
    {
        var login = await lab.LogInAsync(lab.Profile(method, tls) with { CaFile = lab.OtherCa });

        login.AssertRefused(method switch { "TLS" => "12520", Peap => "12321", _ => "90103" });
        Assert.StartsWith(login.Last.Text("authentication_protocol")!, Protocols[method]);
    }

    [Theory]
    [InlineData("1.1", "DEFAULT@SECLEVEL=0", "12986")]
    [InlineData("1.2", "AES128-SHA:AES128-GCM-SHA256:ECDHE-RSA-AES128-SHA", "12968")]
    public async Task Old_TLS_is_refused(string tls, string ciphers, string reason) =>
        (await lab.LogInAsync(lab.Profile(Peap, tls) with { Settings = [$"openssl_ciphers=\"{ciphers}\""] })).AssertRefused(
            reason);

    [Theory]
    [InlineData("PWD")]
    [InlineData("TTLS auth=CHAP")]
    [InlineData("PEAP auth=MD5")]
    public async Task A_method_that_is_not_implemented_is_named_as_the_reason(string method) =>
        (await lab.LogInAsync(lab.Profile(method))).AssertRefused("11512");

    [Theory]
    [MemberData(nameof(OuterMethods))]
    public async Task Small_fragments_go_both_ways_within_the_Framed_MTU(string method, string tls)
    {
        // In still smaller fragments this client loses the end of its own last message.
        var certificate = method == "TLS" ? lab.Certificates["rsa"] : null;
        var profile = lab.Profile(method, tls) with { CertificateFile = certificate, Settings = ["fragment_size=120"] };

        var login = await lab.LogInAsync(profile, "-N", "12:d:100");

        login.AssertAccepted();
        Assert.Contains("more fragments will follow", login.Client.Output);
        Assert.Equal(
            96, RequestLength().Matches(login.Client.Output).Max(match => int.Parse(match.Value, CultureInfo.InvariantCulture)));
    }

    [Theory]
    [InlineData("1.2", 0)]
    [InlineData("1.2", 2)]
    [InlineData("1.3", 2)]
    public async Task PEAP_works_for_clients_that_skip_cryptobinding_and_those_that_demand_it(string tls, int binding)
    {
        var login = await lab.LogInAsync(lab.Profile(Peap, tls) with { Phase1 = $"crypto_binding={binding}" }, "-r", "1");

        login.AssertAccepted(times: 2);
        Assert.All(login.Attempts, attempt => Assert.Equal(binding == 2, attempt.Text("execution_steps")!.Contains("90125")));
    }

    [Theory]
    [MemberData(nameof(OuterMethods))]
    public async Task Later_logins_resume_on_TLS_12_and_are_authorized_afresh(string method, string tls)
    {
        var login = await lab.LogInAsync(lab.Profile(method, tls), "-r", "2");

        login.AssertAccepted(times: 3);
        Assert.Equal(
            [tls == "1.2", tls == "1.2", false], login.Attempts.Select(each => each.Text("execution_steps")!.Contains(Resumed)));
        Assert.Equal(("user1", Protocols[method]), (login.Last.Text("user_name"), login.Last.Text("authentication_protocol")));
        login.Last.AssertSteps("22037,15036,11002");
    }

    [Fact]
    public async Task A_user_who_must_change_their_password_does_so_while_logging_in()
    {
        await lab.AddUserAsync("user2", mustChange: "true");
        var profile = lab.Profile(Peap) with { Identity = "user2" };
        (await lab.LogInAsync(profile with { Method = "TTLS auth=PAP" })).AssertRefused("24203");

        (await ChangeAsync(Lab.Password)).AssertRefused("90108");
        (await ChangeAsync(new('x', 129))).AssertRefused("90108");
        (await ChangeAsync("Newer-pass-2")).AssertAccepted();

        (await lab.LogInAsync(profile)).AssertRefused("22040");
        (await lab.LogInAsync(profile with { Password = "Newer-pass-2" })).AssertAccepted();

        async Task<Login> ChangeAsync(string password)
        {
            var mac = lab.NewMac();
            using var client = lab.Start(mac, profile);
            await client.ChooseNewPasswordAsync(password);
            return await lab.FinishAsync(mac, client);
        }
    }

    [Theory]
    [InlineData(Lab.Password, null)]
    [InlineData("Wrong-pass-1", "22040")]
    public async Task EAP_MD5_checks_a_users_password(string password, string? reason)
    {
        var login = await lab.LogInAsync(lab.Profile("MD5") with { Password = password }, "-n");

        Assert.Equal((reason is null, reason), (login.Client.ExitCode == 0, login.Last.FailureId()));
        Assert.Equal("EAP-MD5", login.Last.Text("authentication_protocol"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task MAB_over_EAP_MD5_admits_enrolled_endpoints_only(bool isEnrolled)
    {
        var mac = lab.NewMac();
        if (isEnrolled)
        {
            await lab.SendAsync("POST", "/ers/config/endpoint", 201, $"{{'ERSEndPoint':{{'mac':'{mac}'}}}}");
        }

        using var client = lab.Start(mac, lab.Profile("MD5") with { Identity = mac.Replace(":", "") }, "-n");
        var login = await lab.FinishAsync(mac, client);

        Assert.Equal((isEnrolled, isEnrolled ? null : "22056"), (login.Client.ExitCode == 0, login.Last.FailureId()));
        Assert.Equal(("mab", "Lookup"), (login.Last.Text("authentication_method"), login.Last.Text("authentication_protocol")));
    }

    [Fact]
    public async Task An_imported_EC_certificate_serves_without_a_restart()
    {
        (await lab.LogInAsync(lab.Profile(Peap))).AssertAccepted();
        await lab.Server.RunAsync("cert", "import", "eap", lab.Save(lab.IssueServerCertificate()));
        try
        {
            await WorksAsync(lab.Profile(Peap) with { CaFile = lab.OtherCa });
            (await lab.LogInAsync(lab.Profile("TLS", "1.3") with { CaFile = lab.OtherCa })).AssertAccepted();
        }
        finally
        {
            await lab.Server.RunAsync("cert", "reset", "eap");
            await WorksAsync(lab.Profile(Peap));
        }

        Task WorksAsync(Supplicant profile) =>
            Eventually.TrueAsync(
                "the certificate to be in use", async () => (await lab.LogInAsync(profile)).Client.ExitCode == 0);
    }

    private static TheoryData<string, string> OnBothVersions(IEnumerable<string> methods)
    {
        var data = new TheoryData<string, string>();
        foreach (var method in methods)
        {
            data.Add(method, "1.2");
            data.Add(method, "1.3");
        }

        return data;
    }

    [GeneratedRegex(@"(?<=decapsulated EAP packet \(code=1 id=\d+ len=)\d+")]
    private static partial Regex RequestLength();
}
