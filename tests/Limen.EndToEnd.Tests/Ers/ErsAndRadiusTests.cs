using System.Net;

namespace Limen.EndToEnd.Tests;

/// <summary>What ERS writes is what the very next RADIUS packet is decided by.</summary>
public sealed class ErsAndRadiusTests(ErsLab lab) : IClassFixture<ErsLab>
{
    private const string Users = "/ers/config/internaluser";

    [Fact]
    public async Task Each_change_of_a_user_decides_the_next_login()
    {
        var user =
            (string)(await lab.SendAsync("POST", Users, 201, "{'InternalUser':{'name':'user1','password':'Right-pass-1'}}"))!;
        Assert.Equal("24203", await LogInAsync());
        foreach (var (fields, expected) in new[]
        {
            ("'changePassword':false", null),
            ("'enabled':false", "24206"),
            ("'enabled':true,'expiryDateEnabled':true,'expiryDate':'2020-01-01'", "90009"),
            ("'expiryDate':'2999-01-01'", null),
            ("'password':'Other-pass-1'", "22040"),
        })
        {
            await lab.SendAsync("PUT", user, 200, $"{{'InternalUser':{{{fields}}}}}");
            Assert.Equal(expected, await LogInAsync());
        }

        await lab.SendAsync("DELETE", user, 204);
        Assert.Equal("22056", await LogInAsync());

        var audit = await lab.Server.RunAsync("audit", "--actor", "admin", "--changes");
        Assert.Equal(7, audit.Split('\n').Count(line => line.Contains("user 'user1'", StringComparison.Ordinal)));
        Assert.DoesNotContain("pass-1", await lab.Server.RunAsync("audit", "--json"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_switches_work_while_the_server_runs_and_last_across_a_restart()
    {
        using var server = new LimenServer();
        await server.StartAsync();
        server.Api.Http.DefaultRequestHeaders.Add("Accept", "application/json");
        using (var refusal = await server.Api.Http.GetAsync(Users))
        {
            Assert.Equal(HttpStatusCode.Forbidden, refusal.StatusCode);
            Assert.Contains("limen ers enable", await refusal.Content.ReadAsStringAsync(), StringComparison.Ordinal);
        }

        await server.RunAsync("ers", "enable");
        await server.RunAsync("debug", "on", "ers");
        await Eventually.TrueAsync("a debug line for an answered call", async () =>
            await server.Api.StatusOfAsync(Users) == HttpStatusCode.OK
                && server.Process.Log.Contains("[4101]", StringComparison.Ordinal));

        await server.Process.TerminateAsync();
        await server.StartAsync();
        var overErsPort = await ChildProcess.RunAsync("curl", [
            "--fail", "--silent", "--cacert", server.CaCertificate, "--user", $"admin:{LimenServer.AdminPassword}",
            "--header", "Accept: application/json", $"https://{server.Ers}/ers/config/endpointgroup"]);
        Assert.Contains(
            $"https://{server.Ers}/ers/config/endpointgroup/aa0e8b20-", overErsPort.Succeeded(), StringComparison.Ordinal);
    }

    /// <summary>The failure reason's id, or null for an Access-Accept.</summary>
    private async Task<string?> LogInAsync()
    {
        await lab.Radclient.AuthenticateAsync(
            "User-Name = user1", "User-Password = Right-pass-1", "Calling-Station-Id = 020000000001");
        return (await lab.Server.Api.AttemptsAsync("020000000001"))[0].Element("failure_reason")?.Value.Split(' ')[0];
    }
}
