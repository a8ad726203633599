using System.Net;
using Limen.Access;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Policy;
using Limen.Storage.Configuration;
using Microsoft.Extensions.Logging.Abstractions;

namespace Limen.EndToEnd.Tests;

public sealed class DirectoryLoginTests : IDisposable
{
    private const string Printer = "02:00:5E:10:00:01";

    private readonly Slapd _slapd = new();
    private readonly LimenServer _server = new();
    private int _logins;

    private Radclient Switch => new(_server.Radius, IPAddress.Loopback, Lab.Secret);

    [Fact]
    public async Task Slapd_decides_a_login_and_its_vlan_and_a_silent_directory_delays_nobody_else()
    {
        await _slapd.StartAsync();
        await ConfigureAsync();
        await _server.StartAsync();

        Assert.Equal(["30"], (await LogInAsync("user1", Slapd.Password))["Tunnel-Private-Group-Id:0"]);
        var outsider = await LogInAsync("user2", Slapd.Password);
        Assert.Equal(("Access-Accept", 0), (outsider.Type, outsider["Tunnel-Private-Group-Id:0"].Length));
        await AssertRefusedAsync(LogInAsync("user1", "Wrong-pass-1"), "24020");
        await AssertRefusedAsync(LogInAsync("*ser1", Slapd.Password), "22056");
        Assert.Equal("Access-Reject", (await LogInAsync("user1", "")).Type);

        using var silent = new SilentServer();
        await _server.RunAsync("directory", "set", "corp", "--servers", $"ldaps://127.0.0.1:{silent.Port}");
        Task<PrintedPacket> waiting = null!;
        await Eventually.TrueAsync("a login to reach the silent server", () =>
        {
            waiting = waiting is { IsCompleted: false } ? waiting : LogInAsync("user1", Slapd.Password);
            return silent.Connections > 0;
        });
        var local = await Switch.AuthenticateAsync("User-Name = local1", $"User-Password = {Lab.Password}");
        Assert.Equal("Access-Accept", local.Type);
        var mab = await Switch.AuthenticateAsync(
            "User-Name = \"02005e100001\"", "User-Password = \"02005e100001\"", "Service-Type = Call-Check",
            $"Calling-Station-Id = \"{Printer}\"", "NAS-Port-Type = Ethernet");
        Assert.Equal("Access-Accept", mab.Type);
        Assert.False(waiting.IsCompleted);

        silent.Dispose();
        await AssertRefusedAsync(waiting, "90014");
        Assert.Equal(HttpStatusCode.OK, await _server.Api.StatusOfAsync("/health/ready"));
        Assert.Equal(1, await _server.Api.MetricAsync("limen_directory_servers_down{directory=\"corp\"}"));
        Assert.DoesNotMatch($"{Slapd.Password}|{Slapd.BindPassword}|Wrong-pass-1", _server.Process.Log);
    }

    [Fact]
    public async Task The_machines_ldap_settings_cannot_turn_the_certificate_check_off()
    {
        await _slapd.StartAsync();
        await _server.RunAsync(
            "directory", "set", "corp", "--servers", _slapd.Ldaps, "--base-dn", Slapd.BaseDn, "--timeout", "60");

        using var test = new ChildProcess(
            "dotnet",
            [LimenServer.Program, "directory", "test", "corp", "--data", _server.DataDirectory],
            new Dictionary<string, string> { ["LDAPTLS_REQCERT"] = "never" });

        Assert.Contains("FAILED: TLS failed", (await test.WaitAsync()).Output);
    }

    public void Dispose()
    {
        _server.Dispose();
        _slapd.Dispose();
    }

    private Task<PrintedPacket> LogInAsync(string name, string password) => Switch.AuthenticateAsync(
        $"User-Name = \"{name}\"", $"User-Password = \"{password}\"", $"Calling-Station-Id = \"{Mac(++_logins)}\"");

    private static string Mac(int login) => $"02:00:5E:20:{login / 256:X2}:{login % 256:X2}";

    private async Task AssertRefusedAsync(Task<PrintedPacket> login, string reason)
    {
        Assert.Equal("Access-Reject", (await login).Type);
        await Eventually.TrueAsync("the attempt", async () => (await _server.Api.AttemptsAsync(Mac(_logins))).Count > 0);
        Assert.Equal(reason, (await _server.Api.AttemptsAsync(Mac(_logins)))[0].FailureId());
    }

    private async Task ConfigureAsync()
    {
        await _server.RunAsync("device", "add", "switch1", "127.0.0.1", "--secret", Lab.Secret);
        var data = Storage.DataDirectory.Open(_server.DataDirectory);
        using var store = ConfigStore.Open(data, RadiusVocabulary.Instance, TimeProvider.System, NullLogger.Instance);
        await store.ChangeAsync(new("test", "test"), "set up", edit =>
        {
            edit.Put(new User { Name = "local1", Password = new(Lab.Password) });
            edit.Put(new Endpoint { Mac = MacAddress.Parse(Printer), GroupId = edit.Ensure<EndpointGroup>("Printers").Id });
            edit.Put(new LdapDirectory
            {
                Name = "corp",
                Servers = [_slapd.Ldaps],
                Schema = DirectorySchema.OpenLdap,
                BaseDn = Slapd.BaseDn,
                BindDn = Slapd.BindDn,
                BindPassword = new(Slapd.BindPassword),
                CaCertificates = File.ReadAllText(_slapd.CaFile),
                TimeoutSeconds = 60,
            });
            var profile = new AuthorizationProfile { Id = Guid.NewGuid(), Name = "Staff", Vlan = new("30") };
            edit.Put(profile);
            var condition = new AttributeCondition("corp", DirectoryAnswer.Groups, "example.com/Groups/Staff");
            var rule = new AuthorizationRule { Name = "Staff", Condition = condition, ProfileIds = [profile.Id] };
            var set = edit.Config.All<PolicySet>().Find(PolicySet.DefaultId)!;
            edit.Put(set with
            {
                Authentication = [.. set.Authentication.Select(each => each with { IfProcessFail = FailureChoice.Reject })],
                Authorization = [rule, .. set.Authorization],
            });
        });
    }
}
