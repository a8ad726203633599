using Limen.Testing;

namespace Limen.EndToEnd.Tests.Migration;

public sealed class MigrationTests
{
    private const int Endpoints = 3000;

    [Fact]
    public async Task A_migration_between_two_servers_survives_a_kill()
    {
        using LimenServer source = new(), target = new();
        source.Settings["--enable-ers"] = "true";
        await source.ImportAsync(
            "endpoints",
            "MACAddress,EndPointPolicy,IdentityGroup,CUSTOM.Desk",
            Enumerable.Range(1, Endpoints).Select(number => $"02005E{number:X6},Kind{number % 3},Group{number % 5},{number}"));
        await source.ImportAsync("users", "User Name,Password,User Identity Groups,Expiry Date", "user1,pass1,Staff,1/2/40");
        await source.ImportAsync(
            "devices",
            "Name,IP Address,Authentication:Shared Secret,Network Device Groups,Model Name",
            "switch1,192.0.2.1,hush,Location#All Locations#Berlin,C1");
        await source.StartAsync();
        await target.StartAsync();
        string[] migrate =
        [
            "migrate", "--from", $"https://localhost:{source.Https.Port}", "--ca", source.CaCertificate,
            "--user", "admin", "--password", LimenServer.AdminPassword,
        ];

        using (var first = new ChildProcess("dotnet", [LimenServer.Program, .. migrate, "--data", target.DataDirectory]))
        {
            await Eventually.TrueAsync(
                "the running server has some of the endpoints",
                async () => await target.Api.MetricAsync("limen_config_objects{kind=\"endpoint\"}") > 0);
            first.Kill();
        }

        var summary = await target.RunAsync(migrate);

        Assert.Matches(@"endpoints +[\d,]+ +[1-9][\d,]+ +0", summary);
        Assert.Matches("1 user cannot log in.*'user1'", summary);
        foreach (var kind in new[] { "endpoints", "users", "device-groups" })
        {
            Assert.Equal(await source.RunAsync("export", kind, "--template"),
                await target.RunAsync("export", kind, "--template"));
        }

        Assert.Matches(
            "switch1,,192.0.2.1/32,C1,,[^,]*#Berlin[^,]*,RADIUS,hush,",
            await target.RunAsync("export", "devices", "--template", "--with-secrets"));
    }
}
