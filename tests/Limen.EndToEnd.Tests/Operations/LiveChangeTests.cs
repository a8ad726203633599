using System.Net;

namespace Limen.EndToEnd.Tests;

/// <summary>The command line changes the data of a server that is running.</summary>
[Collection(nameof(Lab))]
public sealed class LiveChangeTests(Lab lab)
{
    [Fact]
    public async Task An_endpoint_is_admitted_once_added_and_until_removed()
    {
        var station = new Station(lab.Server, lab.NewDevice(), "02:77:77:77:77:01");

        await lab.Server.RunAsync("endpoint", "add", station.Mac, "--group", "Printers");
        await AnswerBecomesAsync("Access-Accept", station.MabAsync);
        Assert.Contains("Printers", (await station.LatestAttemptAsync()).Text("identity_group"));

        await lab.Server.RunAsync("endpoint", "remove", station.Mac);
        await AnswerBecomesAsync("Access-Reject", station.MabAsync);
    }

    [Fact]
    public async Task A_user_is_admitted_once_imported_and_until_removed()
    {
        var station = lab.NewStation();
        Task<PrintedPacket> LogInAsync() => station.LogInAsync("User-Name = \"user2\"", $"User-Password = \"{Lab.Password}\"");

        await lab.Server.ImportAsync("users", "name,password,groups", $"user2,{Lab.Password},Staff");
        await AnswerBecomesAsync("Access-Accept", LogInAsync);
        Assert.Contains("User Identity Groups:Staff", (await station.LatestAttemptAsync()).Text("identity_group"));

        await lab.Server.RunAsync("user", "remove", "user2");
        await AnswerBecomesAsync("Access-Reject", LogInAsync);
    }

    [Fact]
    public async Task A_device_is_answered_once_added()
    {
        using var device = new RawClient(IPAddress.Parse("127.0.4.1"));

        await lab.Server.RunAsync("device", "add", "switch9", "127.0.4.1", "--secret", Lab.Secret);

        await Eventually.TrueAsync("an answer", () =>
        {
            device.Send(Packets.StatusServer().Bytes, lab.Server.Radius.Authentication);
            return device.HasMail;
        });
        Assert.Equal("Access-Accept", (await lab.NewStation(IPAddress.Parse("127.0.4.1")).MabAsync()).Type);
    }

    [Fact]
    public async Task An_administrator_is_let_in_once_added_and_until_removed()
    {
        using var monitor = lab.Server.ApiAs("monitor1", LimenServer.AdminPassword);
        var call = LimenApi.Monitoring + "Version";
        var marker = new Station(lab.Server, lab.NewDevice(), "02:77:77:77:77:02");

        // Polling with a login that is not known yet could lock it. Changes arrive in order, so a later one shows when to try.
        await lab.Server.RunAsync("admin", "add", "monitor1", "--password", LimenServer.AdminPassword, "--role", "MnT Admin");
        await lab.Server.RunAsync("endpoint", "add", marker.Mac);
        await AnswerBecomesAsync("Access-Accept", marker.MabAsync);
        Assert.Equal(HttpStatusCode.OK, await monitor.StatusOfAsync(call));

        await lab.Server.RunAsync("admin", "remove", "monitor1");
        await Eventually.TrueAsync("a refusal", async () => await monitor.StatusOfAsync(call) == HttpStatusCode.Unauthorized);
    }

    private static Task AnswerBecomesAsync(string type, Func<Task<PrintedPacket>> ask) =>
        Eventually.TrueAsync(type, async () => (await ask()).Type == type);
}
