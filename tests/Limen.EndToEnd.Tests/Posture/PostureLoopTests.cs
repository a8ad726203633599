using System.Net;
using System.Net.Http.Json;
using System.Text;

namespace Limen.EndToEnd.Tests;

public sealed class PostureLoopTests
{
    [Fact]
    public async Task A_report_a_failing_report_and_an_expiry_each_move_the_session()
    {
        using var server = new LimenServer { Settings = { ["--log-level"] = "debug" } };
        using var device = new StandInSwitch();
        using var files = new TempDirectory();
        var station = new Station(server, IPAddress.Loopback, "02:00:5E:10:00:01");
        await device.StartAsync(Lab.Secret, station.Device);
        await File.WriteAllTextAsync(files["policy.yaml"], $$"""
            policySets:
              - name: Laptops
                condition: Wired_MAB
                authentication:
                  - {name: Default, source: Internal Endpoints}
                authorization:
                  - {name: Healthy, condition: "Session:PostureStatus equals Compliant", profiles: Staff}
                  - {name: Unhealthy, condition: "Session:PostureStatus equals NonCompliant", profiles: Repair}
                  - {name: Default, profiles: Waiting}
            authorizationProfiles:
              - {name: Staff, vlan: 10}
              - {name: Repair, vlan: 20}
              - {name: Waiting, vlan: 30}
            devices:
              - {name: switch1, networks: 127.0.0.1, coaPort: {{device.Port}} }
            """);
        await server.RunAsync("device", "add", "switch1", $"{station.Device}", "--secret", Lab.Secret);
        await server.RunAsync("endpoint", "add", station.Mac);
        await server.RunAsync("config", "apply", files["policy.yaml"]);
        var token = (await server.RunAsync("token", "add", "mdm")).Trim();
        await server.StartAsync();

        await ExpectLoginAsync(coas: 0, vlan: 30);
        await station.AccountAsync("Start");
        await ExpectStatusAsync(null, count: 0);

        Assert.Equal(HttpStatusCode.OK, await ReportAsync(passes: true));
        await ExpectStatusAsync("Compliant", count: 1);
        await ExpectLoginAsync(coas: 1, vlan: 10);

        Assert.Equal(HttpStatusCode.OK, await ReportAsync(passes: false));
        await ExpectStatusAsync("NonCompliant", count: 1);
        await ExpectLoginAsync(coas: 2, vlan: 20);

        Assert.Equal(HttpStatusCode.OK, await ReportAsync(passes: false, seconds: 1));
        await Eventually.TrueAsync("the expiry reaches the switch", () => device.Received(station.Device).Count == 3);
        await ExpectStatusAsync(null, count: 0);
        await ExpectLoginAsync(coas: 3, vlan: 30);

        Assert.Matches(@"^NAME +CREATED\s+mdm +[-\d]+ [:\d]+Z\s*$", await server.RunAsync("token", "list"));
        await server.RunAsync("token", "remove", "mdm");
        Assert.Equal(HttpStatusCode.Unauthorized, await ReportAsync(passes: true));
        Assert.DoesNotContain(token, server.Process.Log);
        Assert.All(
            Directory.GetFiles(server.DataDirectory, "*.db*", SearchOption.AllDirectories),
            path => Assert.DoesNotContain(token, File.ReadAllText(path, Encoding.Latin1), StringComparison.Ordinal));

        async Task<HttpStatusCode> ReportAsync(bool passes, int seconds = 3600)
        {
            using var request = new HttpRequestMessage(HttpMethod.Post, "/api/v1/posture/reports")
            {
                Headers = { Authorization = new("Bearer", token) },
                Content = JsonContent.Create(
                    new { station.Mac, source = "mdm", checks = new { passes }, validForSeconds = seconds }),
            };
            using var response = await server.Api.Http.SendAsync(request);
            return response.StatusCode;
        }

        async Task ExpectStatusAsync(string? status, int count)
        {
            Assert.Equal(count, (int)(await server.Api.GetAsync("Session/PostureCount")).Element("count")!);
            Assert.Equal(status ?? "", (string?)(await station.SessionAsync()).Element("posture_status") ?? "");
        }

        async Task ExpectLoginAsync(int coas, int vlan)
        {
            await Eventually.TrueAsync($"the switch has {coas} CoAs", () => device.Received(station.Device).Count == coas);
            Assert.All(device.Received(station.Device), coa => Assert.Equal("CoA-Request", coa.Type));
            Assert.Equal([$"{vlan}"], (await station.MabAsync())["Tunnel-Private-Group-Id:0"]);
        }
    }
}
