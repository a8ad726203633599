using System.Net;
using System.Xml.Linq;

namespace Limen.EndToEnd.Tests;

public sealed class GettingStartedTests
{
    private const string Secret = "testing123";
    private const string Mac = "02:00:5E:10:00:01";

    [Fact]
    public async Task A_printer_logs_in_is_seen_with_curl_and_is_disconnected()
    {
        using var standIn = new StandInSwitch();
        await standIn.StartAsync(Secret, IPAddress.Loopback);
        using var server = new LimenServer();
        await server.RunAsync("device", "add", "switch1", "127.0.0.1", "--secret", Secret, "--coa-port", $"{standIn.Port}");
        await server.RunAsync("endpoint", "add", Mac);
        await server.StartAsync();

        var radclient = new Radclient(server.Radius, IPAddress.Loopback, Secret);
        string[] printer =
            ["User-Name = \"02005e100001\"", "Calling-Station-Id = \"02-00-5E-10-00-01\"", "NAS-IP-Address = 127.0.0.1"];
        var login = await radclient.AuthenticateAsync(
            [.. printer, "User-Password = \"02005e100001\"", "Service-Type = Call-Check"]);
        Assert.Equal("Access-Accept", login.Type);
        await radclient.AccountAsync(
            [.. printer, "Acct-Status-Type = Start", "Acct-Session-Id = \"2C\"", "Framed-IP-Address = 192.0.2.23"]);

        var session = Assert.Single((await CurlAsync(server, "Session/ActiveList")).Elements());
        Assert.Equal(Mac, session.Text("calling_station_id"));
        Assert.Equal("2C", session.Text("acct_session_id"));
        Assert.Equal("192.0.2.23", session.Text("framed_ip_address"));

        var answer = await CurlAsync(server, $"CoA/Disconnect/{session.Text("server")}/{Mac}/0");
        Assert.Equal("true", answer.Text("results"));
        var request = Assert.Single(standIn.Received(IPAddress.Loopback));
        Assert.Equal("Disconnect-Request", request.Type);
        Assert.Equal(["02-00-5E-10-00-01"], request["Calling-Station-Id"]);
        Assert.Equal(["2C"], request["Acct-Session-Id"]);
        Assert.Equal(["127.0.0.1"], request["NAS-IP-Address"]);

        // The switch sent no audit id, and would refuse one that the server made up.
        Assert.Empty(request["Cisco-AVPair"]);
    }

    private static async Task<XElement> CurlAsync(LimenServer server, string call)
    {
        var result = await ChildProcess.RunAsync(
            "curl",
            [
                "-sS", "--fail-with-body", "--noproxy", "*", "--cacert", server.CaCertificate,
                "-u", $"admin:{LimenServer.AdminPassword}", $"https://{server.Https}{LimenApi.Monitoring}{call}",
            ]);
        return XElement.Parse(result.Succeeded());
    }
}
