using System.Xml.Linq;

namespace Limen.EndToEnd.Tests.Dot1x;

public sealed class WiredPortTests
{
    [Fact]
    public async Task A_laptop_logs_in_at_a_real_port_and_the_Disconnect_call_shuts_it_out()
    {
        using var server = new LimenServer();
        await server.RunAsync("device", "add", "switch1", "127.0.0.1", "--secret", Lab.Secret, "--vendor", "hostapd");
        await server.RunAsync("user", "add", "user1", "--password", Lab.Password);
        using var network = await NetworkNamespace.CreateAsync();
        using var laptop = await network.CreateNeighbourAsync();
        using var port = new WiredPort(network, laptop);
        await network.RunAsync("ip", "link", "set", "lo", "up");
        var limen = network.Start(
            ["dotnet", LimenServer.Program, "serve", "--data", server.DataDirectory, "--bind", "127.0.0.1"], server.Environment);
        Assert.True(await limen.BecomesReadyAsync(log => log.Contains("curl --cacert")), limen.Log);
        await port.StartSwitchAsync(Lab.Secret);
        Assert.False(await port.IsOpenAsync());

        port.PlugIn(new("PEAP auth=MSCHAPV2", "user1", server.CaCertificate)
        {
            Password = Lab.Password,
            Settings = ["anonymous_identity=\"anonymous\""],
        });

        await Eventually.TrueAsync("the port to open", port.IsOpenAsync);
        await Eventually.TrueAsync("the session to be listed", async () => (await CallAsync("Session/ActiveList")).HasElements);
        var session = Assert.Single((await CallAsync("Session/ActiveList")).Elements());
        Assert.Equal(("user1", WiredPort.Mac), (session.Text("user_name"), session.Text("calling_station_id")));

        Assert.Equal("true", (await CallAsync($"CoA/Disconnect/node/{WiredPort.Mac}/0")).Text("results"));

        await Eventually.TrueAsync("the port to close", async () => !await port.IsOpenAsync());
        await Eventually.TrueAsync("the session to end", async () => !(await CallAsync("Session/ActiveList")).HasElements);

        async Task<XElement> CallAsync(string call) => XElement.Parse(await network.RunAsync(
            "curl", "-fsS", "--noproxy", "*", "--cacert", server.CaCertificate, "-u", $"admin:{LimenServer.AdminPassword}",
            $"https://127.0.0.1:8443{LimenApi.Monitoring}{call}"));
    }
}
