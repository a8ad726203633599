using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Limen.EndToEnd.Tests;

public sealed class ProfilingTests(ProfilingLab lab) : IClassFixture<ProfilingLab>
{
    private const string JetDirect = "Hewlett-Packard JetDirect";

    private static readonly string[] Printer = [@"Cisco-AVPair = ""cdp-tlv=\000\006\000\077cut""", DhcpOption(60, JetDirect)];

    private static readonly string[] Windows =
        [DhcpOption(60, "MSFT 5.0"), DhcpOption(55, "\x01\x03\x06\x0f\x1f\x21\x2b\x2c\x2e\x2f\x77\x79\xf9\xfc")];

    private LimenServer Server => lab.Server;

    [Fact]
    public async Task A_stranger_that_turns_out_a_printer_is_moved_and_one_whose_access_would_not_change_is_not()
    {
        var (laptop, printer) = (OnProfilingSwitch(1), OnProfilingSwitch(2));
        var before = await ProfilerCountAsync();
        foreach (var station in (Station[])[laptop, printer])
        {
            Assert.Equal(ProfilingLab.RestrictedVlan, await VlanAsync(station));
            await station.AccountAsync("Start");
        }

        Assert.Equal(before, await ProfilerCountAsync());
        await laptop.AccountAsync("Interim-Update", Windows);
        await Eventually.TrueAsync("the laptop's profile", async () => await ProfilerCountAsync() == before + 1);
        await printer.AccountAsync("Interim-Update", Printer);
        await Eventually.TrueAsync("the CoA", () => CoasFor(printer).Count > 0);

        Assert.Contains("subscriber:command=reauthenticate", CoasFor(printer)[0]["Cisco-AVPair"]);
        Assert.Equal(ProfilingLab.PrinterVlan, await VlanAsync(printer));
        var id = (await lab.ProfiledAsync(printer.Mac))["profileId"];
        var profile = (await lab.SendAsync("GET", $"/ers/config/profilerprofile/{id}", 200))["ProfilerProfile"]!;
        Assert.Equal((string?)profile["name"], (await printer.SessionAsync()).Text("endpoint_policy"));
        Assert.Equal(before + 2, await ProfilerCountAsync());
        Assert.Empty(await lab.FindAsync($"mac.EQ.{laptop.Mac}", "logicalProfileName.EQ.Printers"));

        // The command takes long enough for a needless CoA to show.
        var explanation = await Server.RunAsync("profiler", "explain", printer.Mac);
        Assert.Matches($@"dhcp-class-identifier +sensor +\d{{4}}-\S+ \S+Z +{JetDirect}", explanation);
        Assert.Matches($@"\+\d+ +\S+ +dhcp-class-identifier +{JetDirect}", explanation);
        Assert.Single(CoasFor(printer));
        Assert.Empty(CoasFor(laptop));
    }

    [Fact]
    public async Task A_printer_that_speaks_like_Windows_loses_its_VLAN_and_is_learnt_anew_once_cleared()
    {
        var station = OnProfilingSwitch(3);
        await station.AccountAsync("Start", Printer);
        await lab.ProfiledAsync(station.Mac);
        Assert.Equal(ProfilingLab.PrinterVlan, await VlanAsync(station));

        await station.AccountAsync("Interim-Update", Windows);
        await Eventually.TrueAsync("the CoA", () => CoasFor(station).Count > 0);
        Assert.Equal(ProfilingLab.RestrictedVlan, await VlanAsync(station));
        Assert.Matches(@"Possibly spoofed +1\n", await Server.RunAsync("profiler", "stats"));

        await Server.RunAsync("profiler", "clear", station.Mac);
        await Eventually.TrueAsync("the profile to go", async () => await ProfileOfAsync(station) is null);
        await station.AccountAsync("Interim-Update", [.. Windows, "Acct-Session-Time = 9"]);
        await Eventually.TrueAsync("the new profile", async () => await ProfileOfAsync(station) is not null);
        Assert.DoesNotContain("spoofed", await Server.RunAsync("profiler", "explain", station.Mac));
    }

    [Fact]
    public async Task A_session_that_accounting_alone_opens_has_the_profile_that_was_known()
    {
        var station = OnProfilingSwitch(4);
        using var relay = new UdpClient(new IPEndPoint(ProfilingLab.Relay, 0));
        await relay.SendAsync(Discover(station.Mac), lab.Dhcp);
        await lab.ProfiledAsync(station.Mac);

        await station.AccountAsync("Start");
        await Eventually.TrueAsync("the session's profile", async () => await ProfileOfAsync(station) is not null);
    }

    [Theory]
    [InlineData(11, "add")]
    [InlineData(12, "import")]
    [InlineData(13, "post")]
    [InlineData(14, "group")]
    public async Task An_endpoint_that_was_only_seen_is_not_admitted_until_it_is_enrolled(int number, string way)
    {
        var station = OnProfilingSwitch(number) with { Device = ProfilingLab.DefaultSwitch };
        await station.AccountAsync("Start", Printer);
        var seen = await lab.ProfiledAsync(station.Mac);
        var path = $"/ers/config/endpoint/{seen["id"]}";
        Assert.Equal("Access-Reject", (await station.MabAsync()).Type);

        switch (way)
        {
            case "add":
                Assert.DoesNotContain(station.Mac, await Server.RunAsync("export", "endpoints"));
                await Server.RunAsync("endpoint", "add", station.Mac);
                Assert.Contains(station.Mac, await Server.RunAsync("export", "endpoints"));
                break;
            case "import":
                await Eventually.TrueAsync("the clue from the rejected login", async () =>
                    (await Server.RunAsync("profiler", "explain", station.Mac)).Contains("Ethernet", StringComparison.Ordinal));
                await Server.ImportAsync("endpoints", "mac", station.Mac);
                break;
            case "post":
                var body = $"{{'ERSEndPoint':{{'mac':'{station.Mac}'}}}}";
                Assert.Equal(path, (string?)await lab.SendAsync("POST", "/ers/config/endpoint", 201, body));
                break;
            default:
                var group = $"'groupId':'{seen["groupId"]}','staticGroupAssignment':true";
                await lab.SendAsync("PUT", path, 200, $"{{'ERSEndPoint':{{{group}}}}}");
                break;
        }

        await Eventually.TrueAsync("admission", async () => (await station.MabAsync()).Type == "Access-Accept");
        var enrolled = await lab.ProfiledAsync(station.Mac);
        Assert.All(["id", "profileId", "groupId"], name => Assert.Equal((string?)seen[name], (string?)enrolled[name]));
    }

    [Fact]
    public async Task DHCP_is_read_from_listed_relays_only_and_never_answered()
    {
        using UdpClient relay = new(new IPEndPoint(ProfilingLab.Relay, 0)), stranger = new(new IPEndPoint(IPAddress.Loopback, 0));
        await stranger.SendAsync(Discover(Mac(21)), lab.Dhcp);
        await relay.SendAsync(Array.Empty<byte>(), lab.Dhcp);
        await relay.SendAsync((byte[])[2, .. Discover(Mac(22))[1..]], lab.Dhcp);
        await relay.SendAsync(Discover(Mac(23)), lab.Dhcp);

        await lab.ProfiledAsync(Mac(23));
        Assert.Empty(await lab.FindAsync($"mac.EQ.{Mac(21)}"));
        Assert.Empty(await lab.FindAsync($"mac.EQ.{Mac(22)}"));
        Assert.Equal(1, await Server.Api.MetricAsync("limen_dhcp_packets_total{result=\"unlisted_relay\"}"));
        Assert.Equal(2, await Server.Api.MetricAsync("limen_dhcp_packets_total{result=\"ignored\"}"));
        Assert.Equal(0, relay.Available + stranger.Available);
    }

    [Fact]
    public async Task A_DHCP_port_without_relays_stops_the_start()
    {
        using var server = new LimenServer { Settings = { ["--dhcp-port"] = "0" } };
        Assert.Contains("--dhcp-port needs --dhcp-relays", (await server.FailToStartAsync()).Error);
    }

    private static string Mac(int number) => $"02:00:5E:20:00:{number:X2}";

    // radclient reads any byte as three octal digits.
    private static string DhcpOption(int code, string value) => "Cisco-AVPair = \"dhcp-option="
        + string.Concat($"\0{(char)code}\0{(char)value.Length}{value}".Select(c => $"\\{Convert.ToString(c, 8).PadLeft(3, '0')}"))
        + '"';

    private static byte[] Discover(string mac) =>
    [
        1, 1, 6, 1, .. new byte[24], .. Convert.FromHexString(mac.Replace(":", "")), .. new byte[202], 99, 130, 83, 99,
        53, 1, 1, 60, (byte)JetDirect.Length, .. Encoding.ASCII.GetBytes(JetDirect), 255,
    ];

    private static async Task<string> VlanAsync(Station station) => (await station.MabAsync())
        .Attributes.Single(line => line.StartsWith("Tunnel-Private", StringComparison.Ordinal)).Split('"')[1];

    private static async Task<string?> ProfileOfAsync(Station station) =>
        (await station.SessionAsync()).Text("endpoint_policy") is not (null or "" or "Unknown") and var name ? name : null;

    private Station OnProfilingSwitch(int number) => new(Server, ProfilingLab.ProfilingSwitch, Mac(number)) { Port = number };

    private List<PrintedPacket> CoasFor(Station station) =>
        lab.Switch.Received(station.Device).FindAll(coa => coa["Calling-Station-Id"].Contains(station.CallingStationId));

    private async Task<int> ProfilerCountAsync() => (int)(await Server.Api.GetAsync("Session/ProfilerCount")).Element("count")!;
}
