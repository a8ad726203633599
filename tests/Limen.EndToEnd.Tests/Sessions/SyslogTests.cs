using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Limen.EndToEnd.Tests;

public sealed class SyslogTests : IDisposable
{
    private const string AuditId = "7F0000010000002A165FD0C8";
    private const string NoVlan = "%DOT1X_SWITCH-5-ERR_VLAN_NOT_FOUND: Attempt to assign non-existent or shutdown VLAN <b>&";
    private const string ByMac = "%AUTHMGR-5-FAIL: Authorization failed for client (0200.5e10.0001) on Interface Gi1/0/1";

    private static readonly IPAddress Neighbour = IPAddress.Parse("127.0.0.2"), Stranger = IPAddress.Parse("127.0.9.1");

    private readonly LimenServer _server = new() { Settings = { ["--syslog-port"] = "0" } };

    private int Port =>
        int.Parse(Regex.Match(_server.Process.Log, @"syslog on \S+:(\d+)").Groups[1].Value, CultureInfo.InvariantCulture);

    [Fact]
    public async Task A_switch_marks_its_own_sessions_as_failed_and_nobody_else_does()
    {
        var station = new Station(_server, _server.Address, "02:00:5E:10:00:01") { AuditId = AuditId };
        await _server.ImportAsync("devices", "name,address,secret", $"floor1,127.0.0.0/24,{Lab.Secret}");
        await _server.ImportAsync("endpoints", "mac", station.Mac);
        await _server.StartAsync();
        await Eventually.TrueAsync("the syslog port", () => _server.Process.Log.Contains("syslog on"));
        await station.ConnectAsync();

        await SendAsync(Stranger, $"{ByMac} AuditSessionID {AuditId}");
        await SendAsync(Neighbour, $"{ByMac} AuditSessionID {AuditId}");
        await LogAsync("--rfc3164", $"{ByMac} AuditSessionID 7F00000100000029165F0000");
        await LogAsync("--rfc3164", $"{NoVlan} to 802.1x port Gi1/0/11");
        await LogAsync("--rfc3164", "%LINK-3-UPDOWN: Interface GigabitEthernet1/0/1, changed state to up");
        await CountedAsync(("unknown_device", 1), ("recorded", 3), ("ignored", 1));
        Assert.Null((await SessionAsync(station)).Text("nad_failure"));

        var recorded = 3;
        foreach (var (framing, text, reason) in ((string, string, string)[])
        [
            ("--rfc5424", $"%EPM-4-POLICY_APP_FAILURE: AuditSessionID {AuditId}", "100007"),
            ("--rfc3164", ByMac, "100001"),
            ("--rfc5424", $"{NoVlan} to 802.1x port Gi1/0/1", "100008"),
        ])
        {
            await LogAsync(framing, $"000052: *Mar  1 00:04:11.123: {text}");
            await CountedAsync(("recorded", ++recorded));
            var session = await SessionAsync(station);
            Assert.Equal(("true", "true", reason), (session.Text("passed"), session.Text("nad_failure"), session.FailureId()));
            Assert.Contains($"NadMessage={text}", session.Text("other_attributes"));
        }

        await station.MabAsync();
        Assert.Null((await SessionAsync(station)).Text("nad_failure"));

        // In bursts that the socket's buffer holds.
        await Eventually.TrueAsync("a flood to be cut off", async () =>
        {
            await Task.WhenAll(Enumerable.Range(0, 100).Select(_ => SendAsync(Neighbour, ByMac)));
            return await CountAsync("over_rate") > 0;
        });
        await LogAsync("--rfc3164", ByMac);
        await Eventually.TrueAsync(
            "another switch to be heard still", async () => (await SessionAsync(station)).Text("nad_failure") == "true");
    }

    public void Dispose() => _server.Dispose();

    private async Task<XElement> SessionAsync(Station station) =>
        XElement.Parse(await _server.Api.Http.GetStringAsync($"/ise/mnt/Session/MACAddress/{station.Mac}"));

    private async Task LogAsync(string framing, string text) => (await ChildProcess.RunAsync(
        "logger", ["--udp", "--server", $"{_server.Address}", "--port", $"{Port}", framing, "--tag", "52", text])).Succeeded();

    // logger cannot choose its source address.
    private async Task SendAsync(IPAddress source, string text)
    {
        using var client = new UdpClient(new IPEndPoint(source, 0));
        await client.SendAsync(Encoding.UTF8.GetBytes($"<189>52: {text}"), new IPEndPoint(_server.Address, Port));
    }

    private Task<double> CountAsync(string result) =>
        _server.Api.MetricAsync($"limen_syslog_messages_total{{result=\"{result}\"}}");

    private async Task CountedAsync(params (string Result, int Count)[] expected)
    {
        foreach (var (result, count) in expected)
        {
            await Eventually.TrueAsync($"{count} {result}", async () => (int)await CountAsync(result) == count);
        }
    }
}
