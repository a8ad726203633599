namespace Limen.EndToEnd.Tests;

[Collection(nameof(Lab))]
public sealed class CoaTests(Lab lab)
{
    private const string AuditId = "7f0001010000002A165FD0C8";
    private const string Reauthenticate = "Cisco-AVPair = \"subscriber:command=reauthenticate\"";
    private const string AdminReset = "Acct-Terminate-Cause = Admin-Reset";

    /// <summary>What tells each kind of device which session is meant. Anything more may make it refuse the request.</summary>
    private static readonly Dictionary<string, string[]> Identifiers = new()
    {
        ["cisco"] = ["NAS-IP-Address", "Calling-Station-Id", "Acct-Session-Id", "Cisco-AVPair"],
        ["aruba"] = ["NAS-IP-Address", "Calling-Station-Id", "User-Name", "NAS-Port"],
        ["juniper"] = ["NAS-IP-Address", "Calling-Station-Id"],
        ["mikrotik"] = ["User-Name"],
        ["hostapd"] = ["Calling-Station-Id"],
        ["generic"] = ["NAS-IP-Address", "Calling-Station-Id", "User-Name", "Acct-Session-Id"],
    };

    public static TheoryData<string, string, int> CallsThatBecomeDisconnects()
    {
        TheoryData<string, string, int> calls = [];
        foreach (var vendor in Identifiers.Keys.Where(vendor => vendor != "cisco"))
        {
            calls.Add(vendor, "Reauth", 0);
            calls.Add(vendor, "Disconnect", 0);
            calls.Add(vendor, "Disconnect", 2);
        }

        return calls;
    }

    [Theory]
    [InlineData("Reauth", 0, "CoA", "11204,11220", Reauthenticate)]
    [InlineData("Reauth", 1, "CoA", "11204,11220", Reauthenticate, "Cisco-AVPair = \"subscriber:reauthenticate-type=last\"")]
    [InlineData("Reauth", 2, "CoA", "11204,11220", Reauthenticate, "Cisco-AVPair = \"subscriber:reauthenticate-type=rerun\"")]
    [InlineData("Disconnect", 0, "Disconnect", "11201,11217", AdminReset)]
    [InlineData("Disconnect", 1, "CoA", "11203,11219", AdminReset, "Cisco-AVPair = \"subscriber:command=bounce-host-port\"")]
    [InlineData("Disconnect", 2, "CoA", "11202,11218", AdminReset, "Cisco-AVPair = \"subscriber:command=disable-host-port\"")]
    public async Task A_Cisco_switch_gets_each_type(string call, int type, string packet, string steps, params string[] command)
    {
        var station = await AssertSentAsync("cisco", "Ethernet", call, type, packet, command);

        var outcome = await station.LatestAttemptAsync();
        Assert.Equal("5205", outcome.Text("message_code"));
        outcome.AssertSteps($"{steps},11100,11101");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public Task A_wireless_session_has_no_port_to_bounce_or_shut(int type) =>
        AssertSentAsync("cisco", "Wireless-802.11", "Disconnect", type, "Disconnect", AdminReset);

    [Theory]
    [InlineData("aruba", "CoA", "Aruba-Port-Bounce-Host = 12")]
    [InlineData("juniper", "CoA", "Juniper-AV-Pair = \"Port-Bounce\"")]
    [InlineData("mikrotik", "Disconnect")]
    [InlineData("hostapd", "Disconnect")]
    [InlineData("generic", "Disconnect")]
    public Task A_port_bounce_is_spelled_the_vendors_way(string vendor, string packet, params string[] command) =>
        AssertSentAsync(vendor, "Ethernet", "Disconnect", 1, packet, command);

    [Theory]
    [MemberData(nameof(CallsThatBecomeDisconnects))]
    public Task A_device_without_the_command_gets_a_plain_disconnect(string vendor, string call, int type) =>
        AssertSentAsync(vendor, "Ethernet", call, type, "Disconnect");

    [Fact]
    public async Task An_Aruba_controller_is_told_neither_port_nor_user()
    {
        var station = lab.NewStation(Lab.AddressOf("aruba")) with { PortType = "Wireless-802.11" };
        await station.ConnectAsync();

        Assert.Equal("true", await CallAsync($"Disconnect/node/{station.Mac}/1"));

        var request = lab.Switch.Received(station.Device)[^1];
        Assert.Equal("Disconnect-Request", request.Type);
        Assert.Equal(
            ["Calling-Station-Id", "Event-Timestamp", "Message-Authenticator", "NAS-IP-Address"],
            request.Attributes.Select(line => line.Split(' ')[0]).Order());
    }

    [Fact]
    public async Task A_session_that_the_device_has_forgotten_is_ended()
    {
        var station = lab.NewStation(Lab.AddressOf("cisco")) with { SessionId = StandInSwitch.ForgottenSession };
        await station.ConnectAsync();

        Assert.Equal("false", await CallAsync($"Reauth/node/{station.Mac}/0"));

        Assert.Empty(await station.LiveSessionsAsync());
        Assert.Equal("5417", (await station.LatestAttemptAsync()).Text("message_code"));
    }

    [Fact]
    public async Task The_request_goes_to_the_device_and_not_to_an_address_that_a_packet_or_URL_names()
    {
        var (device, other) = (Lab.AddressOf("generic"), Lab.AddressOf("hostapd"));
        var station = lab.NewStation(device) with { SendsNasAddress = false };
        await station.AccountAsync("Start", $"NAS-IP-Address = {other}");
        var before = lab.Switch.Received(other).Count;

        Assert.Equal("true", await CallAsync($"Disconnect/{other}/{station.Mac}/0/{other}/{other}"));

        Assert.Equal([station.CallingStationId], lab.Switch.Received(device)[^1]["Calling-Station-Id"]);
        Assert.Equal(before, lab.Switch.Received(other).Count);
    }

    [Fact]
    public async Task A_silent_device_is_asked_three_times_with_the_same_packet()
    {
        var station = lab.NewStation(Lab.SilentDevice);
        await station.ConnectAsync();

        Assert.Equal("false", await CallAsync($"Disconnect/node/{station.Mac}/0"));

        var first = await lab.SilentPort.ReceiveAsync();
        for (var retry = 0; retry < 2; retry++)
        {
            var again = await lab.SilentPort.ReceiveAsync();
            Assert.Equal(first.Buffer, again.Buffer);
            Assert.Equal(first.RemoteEndPoint, again.RemoteEndPoint);
        }

        Assert.False(lab.SilentPort.HasMail);
        Assert.Equal("11213", (await station.LatestAttemptAsync()).FailureId());
        Assert.Single(await station.LiveSessionsAsync());
    }

    private async Task<string?> CallAsync(string call) => (await lab.Api.GetAsync($"CoA/{call}")).Text("results");

    private async Task<Station> AssertSentAsync(
        string vendor, string portType, string call, int type, string packet, params string[] command)
    {
        var station = lab.NewStation(Lab.AddressOf(vendor)) with { AuditId = AuditId, PortType = portType };
        await station.ConnectAsync();
        var before = lab.Switch.Received(station.Device).Count;

        Assert.Equal("true", await CallAsync($"{call}/node/{station.Mac}/{type}"));

        var request = Assert.Single(lab.Switch.Received(station.Device).Skip(before));
        Assert.Equal($"{packet}-Request", request.Type);
        Assert.Single(request["Message-Authenticator"]);
        Assert.Single(request["Event-Timestamp"]);
        Assert.Equal(
            Identifiers[vendor].Select(name => $"{name} = {ValueOf(name, station)}").Concat(command).Order(),
            request.Attributes.Where(line => line.Split(' ')[0] is not ("Message-Authenticator" or "Event-Timestamp")).Order());
        return station;
    }

    private static string ValueOf(string identifier, Station station) => identifier switch
    {
        "NAS-IP-Address" => $"{station.Device}",
        "NAS-Port" => $"{station.Port}",
        "Calling-Station-Id" => $"\"{station.CallingStationId}\"",
        "Acct-Session-Id" => $"\"{station.SessionId}\"",
        "User-Name" => $"\"{station.UserName}\"",
        _ => $"\"audit-session-id={station.AuditId}\"",
    };
}
