using Limen.Core.Attempts;
using Limen.Core.Policy;
using Limen.Directories;
using Limen.Testing;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace Limen.Tests.Directories;

public sealed class SlapdFixture : IAsyncLifetime, IDisposable
{
    public Slapd Server { get; } = new();

    public Task InitializeAsync() => Server.StartAsync();

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose() => Server.Dispose();
}

/// <summary>The clock stands still unless a test moves it, so no limit runs out on a busy machine.</summary>
public sealed class DirectoryClientTests : IClassFixture<SlapdFixture>, IDisposable
{
    private readonly FakeTimeProvider _time = new(DateTimeOffset.UtcNow);
    private readonly Slapd _slapd;
    private readonly DirectoryClient _client;
    private LdapDirectory _directory;

    public DirectoryClientTests(SlapdFixture fixture)
    {
        _slapd = fixture.Server;
        _client = new(() => [_directory!], _time, NullLogger.Instance);
        _directory = new()
        {
            Name = "corp",
            Servers = [_slapd.Ldaps],
            Schema = DirectorySchema.OpenLdap,
            BaseDn = Slapd.BaseDn,
            BindDn = Slapd.BindDn,
            BindPassword = new(Slapd.BindPassword),
            CaCertificates = File.ReadAllText(_slapd.CaFile),
            TimeoutSeconds = 60,
        };
    }

    [Theory]
    [InlineData("user1", Slapd.Password, null)]
    [InlineData(@"EXAMPLE\user1", Slapd.Password, null)]
    [InlineData("USER1@example.com", Slapd.Password, null)]
    [InlineData("host/pc1.example.com", null, null)]
    [InlineData("odd(*)", Slapd.Password, null)]
    [InlineData("user1", "wrong", Step.DirectoryRefusedPassword)]
    [InlineData("user1", "", Step.DirectoryRefusedPassword)]
    [InlineData("user1", "\0x", Step.DirectoryRefusedPassword)]
    [InlineData("user1", Slapd.Password + "\0x", Step.DirectoryRefusedPassword)]
    [InlineData(@"OTHER\user1", Slapd.Password, Step.UnknownIdentity)]
    [InlineData("user1@other.example", null, Step.UnknownIdentity)]
    [InlineData("host/pc1.other.example", null, Step.UnknownIdentity)]
    [InlineData("*", Slapd.Password, Step.UnknownIdentity)]
    [InlineData("*ser1", Slapd.Password, Step.UnknownIdentity)]
    [InlineData("x)(uid=user1", Slapd.Password, Step.UnknownIdentity)]
    [InlineData(@"EXAMPLE\user\31", Slapd.Password, Step.UnknownIdentity)]
    [InlineData("user1\0", Slapd.Password, Step.UnknownIdentity)]
    [InlineData("twin", Slapd.Password, Step.DirectoryNameAmbiguous)]
    [InlineData("expired1", Slapd.Password, Step.DirectoryAccountExpired)]
    [InlineData("expired1", null, Step.DirectoryAccountExpired)]
    [InlineData("locked1", null, Step.DirectoryAccountLocked)]
    [InlineData("deep1", null, Step.DirectoryUnreachable)]
    public async Task A_login_gets_its_answer_and_leaves_the_server_usable(string name, string? password, Step? expected)
    {
        var answer = await AskAsync(name, password);

        Assert.True(expected == answer.Failure, $"{answer.Failure}: {answer.Detail}");
        Assert.DoesNotContain(Slapd.Password, answer.Detail ?? "");
        Assert.Equal(0, Metric("servers_down"));
        Assert.Null((await AskAsync()).Failure);
    }

    [Fact]
    public async Task Groups_nest_through_a_loop_and_only_those_right_below_the_group_base_go_by_their_name()
    {
        _directory = _directory with { Servers = [_slapd.StartTls], GroupBaseDn = Slapd.Groups };
        _directory = _directory with { Attributes = ["departmentNumber"] };

        var expected = ((string[])["Engineers", "Staff", "unix"])
            .SelectMany(name => (string[])[name, $"example.com/Groups/{name}", $"cn={name},{Slapd.Groups}"]).Append("42");
        Assert.Equal(expected.Order(), (await AskAsync()).Facts.Select(fact => fact.Value).Order());
        Assert.Equal(
            [$"cn=Staff,ou=Lab,{Slapd.Groups}", "example.com/Groups/Lab/Staff"],
            (await AskAsync("user2")).Facts.Select(fact => fact.Value));
    }

    [Fact]
    public async Task Changed_settings_hold_from_the_next_login()
    {
        Assert.Null((await AskAsync("User", null)).NtHash);
        _directory = _directory with { NtHashAttribute = "sambaNTPassword" };
        Assert.Equal(Convert.FromHexString(Slapd.NtHash), (await AskAsync("User", null)).NtHash);
        _directory = _directory with { UserAttribute = "departmentNumber" };
        Assert.Null((await AskAsync("42")).Failure);
        _directory = _directory with { UserFilter = "(uid=user2)" };
        Assert.Equal(Step.UnknownIdentity, (await AskAsync("42")).Failure);
        _directory = _directory with { BindPassword = new("wrong") };
        Assert.Contains("was refused", (await AskAsync()).Detail);
    }

    [Fact]
    public async Task A_certificate_from_another_ca_or_for_another_name_is_refused()
    {
        using var other = new Slapd();
        var trusting = _directory;
        Assert.Null((await AskAsync()).Failure);
        foreach (var directory in (LdapDirectory[])
        [
            trusting with { Servers = [_slapd.Misnamed] },
            trusting with { CaCertificates = null },
            trusting with { CaCertificates = File.ReadAllText(other.CaFile) },
            trusting with { CaCertificates = File.ReadAllText(other.CaFile), Servers = [_slapd.StartTls] },
        ])
        {
            _directory = directory;
            var answer = await AskAsync();
            Assert.Equal(Step.DirectoryUnreachable, answer.Failure);
            Assert.Contains("TLS failed", answer.Detail);
        }
    }

    [Theory]
    [InlineData("ldaps")]
    [InlineData("ldap")]
    public async Task A_silent_server_is_given_up_and_later_logins_do_not_wait_for_it(string scheme)
    {
        using var silent = new SilentServer();
        _directory = _directory with { Servers = [$"{scheme}://127.0.0.1:{silent.Port}", _slapd.Ldaps] };

        var first = AskAsync();
        await Eventually.TrueAsync("the first server to be tried", () => silent.Connections == 1);
        _time.Advance(TimeSpan.FromSeconds(30));
        Assert.Null((await first).Failure);
        Assert.Null((await AskAsync()).Failure);
        Assert.Equal(1, silent.Connections);
        Assert.True(Assert.Single(_client.Health()) is { Healthy: true } check && check.Detail.EndsWith(": no answer in 30 s"));

        _time.Advance(DirectoryServer.Rest);
        Assert.Null((await AskAsync()).Failure);
        await Eventually.TrueAsync("a probe in the background", () => silent.Connections == 2);
    }

    [Fact]
    public async Task A_full_queue_refuses_at_once_and_the_time_limit_ends_all_that_wait()
    {
        using var silent = new SilentServer();
        _directory = _directory with { Servers = [$"ldaps://127.0.0.1:{silent.Port}"] };
        var logins = Enumerable.Range(0, Workers.MaxThreads).Select(_ => AskAsync()).ToList();
        await Eventually.TrueAsync("every thread to be busy", () => silent.Connections == Workers.MaxThreads);
        logins.AddRange(Enumerable.Range(0, Workers.MaxWaiting).Select(_ => AskAsync()));

        Assert.Contains("waiting", (await AskAsync()).Detail);
        Assert.DoesNotContain(logins, login => login.IsCompleted);
        _time.Advance(TimeSpan.FromSeconds(60));
        Assert.All(await Task.WhenAll(logins), answer => Assert.Equal(Step.DirectoryUnreachable, answer.Failure));
        Assert.Equal(logins.Count + 1, Metric("unanswered_total"));
    }

    [Fact]
    public async Task The_first_login_after_an_outage_or_a_restart_succeeds_and_connections_are_reused()
    {
        using var slapd = new Slapd();
        _directory = _directory with { Servers = [slapd.StartTls], CaCertificates = File.ReadAllText(slapd.CaFile) };
        Assert.Contains("no connection", (await AskAsync()).Detail);
        for (var start = 0; start < 2; start++)
        {
            await slapd.StartAsync();
            Assert.Null((await AskAsync()).Failure);
            Assert.Null((await AskAsync()).Failure);
        }

        await Eventually.TrueAsync("the log", () => slapd.Log.Contains("ACCEPT"));
        Assert.Single(slapd.Log.Split('\n'), line => line.Contains("ACCEPT"));
    }

    [Fact]
    public async Task The_commands_set_show_test_reset_and_remove_a_directory()
    {
        using var limen = new Installation { Input = Slapd.BindPassword };
        await limen.RunAsync(
            "directory", "set", "corp", "--servers", _slapd.Ldaps, "--schema", "openldap", "--base-dn", Slapd.BaseDn,
            "--bind-dn", Slapd.BindDn, "--ca", _slapd.CaFile, "--domains", "CORP");
        await limen.RunAsync("directory", "set", "corp", "--timeout", "60");
        Assert.Contains(_slapd.Ldaps, await limen.RunAsync("directory", "list"));
        Assert.DoesNotContain(Slapd.BindPassword, await limen.RunAsync("directory", "show", "corp"));

        var report = await limen.RunAsync("directory", "test", "corp", "--user", @"corp\user1", "--password", Slapd.Password);
        Assert.Contains("corp:ExternalGroups equals example.com/Groups/Staff\n", report);
        var refused = await limen.TryAsync("directory", "test", "corp", "--user", "user1", "--password", "wrong");
        Assert.True(refused.ExitCode == 1 && refused.Out.Contains("REFUSED: 24020"), refused.Out);

        Assert.Contains("ldaps://HOST", await limen.RefusedAsync("directory", "set", "corp", "--servers", "ldap1"));
        Assert.Contains("one filter", await limen.RefusedAsync("directory", "set", "corp", "--user-filter", "(a=b))(|(c=d)"));
        Assert.Contains("userPassword", await limen.RefusedAsync("directory", "set", "corp", "--attributes", "userPassword"));
        Assert.Contains("PEM", await limen.RefusedAsync("directory", "set", "corp", "--ca", limen.Write("ca.pem", "text")));

        await limen.RunAsync("directory", "reset", "corp");
        var shown = await limen.RunAsync("directory", "show", "corp");
        Assert.Matches("(?s)CN=Directory CA.*example.com,example\n.*timeout +5 s", shown);
        await limen.RunAsync("directory", "remove", "corp");
        Assert.Contains("no directory", await limen.RefusedAsync("directory", "show", "corp"));
    }

    [Fact]
    public async Task No_name_makes_a_search_fail_or_match()
    {
        var random = new Random(4515);
        for (var round = 0; round < 200; round++)
        {
            var name = new string(random.GetItems<char>("u1*()\\|&=!@/.$ ,\0é\ud800", random.Next(1, 12)));
            Assert.Equal(Step.UnknownIdentity, (await AskAsync(name)).Failure);
        }
    }

    public void Dispose() => _client.Dispose();

    private Task<DirectoryAnswer> AskAsync(string name = "user1", string? password = Slapd.Password) =>
        _client.AskAsync(_directory, name, password is null ? null : new(password));

    private double Metric(string name) => _client.Metrics().Single(metric => metric.Name == $"limen_directory_{name}").Value;
}
