using System.Diagnostics;
using System.Net;
using Limen.Radius;

namespace Limen.EndToEnd.Tests;

[Collection(nameof(Lab))]
public sealed class DroppedPacketTests(Lab lab)
{
    private const string OtherSecret = "another-secret";
    private const string Mac = "02:66:66:66:66:01";
    private const string Zeros = "00000000000000000000000000000000";

    private IPEndPoint AuthenticationPort => lab.Server.Radius.Authentication;

    private IPEndPoint AccountingPort => lab.Server.Radius.Accounting;

    [Theory]
    [InlineData("0101", "malformed_header")]
    [InlineData("01010013" + Zeros, "malformed_header")]
    [InlineData("01010100" + Zeros, "malformed_header")]
    [InlineData("01010016" + Zeros + "0100", "malformed_attribute")]
    [InlineData("01010017" + Zeros + "01ff41", "malformed_attribute")]
    public Task A_malformed_packet(string hex, string reason) =>
        AssertDroppedAsync(lab.NewDevice(), AuthenticationPort, Convert.FromHexString(hex), reason, "malformed");

    [Fact]
    public Task A_strangers_packet() => AssertDroppedAsync(
        IPAddress.Parse("127.0.5.1"), AuthenticationPort, Packets.Pap(Mac).Build().Bytes, "unknown_device", "limen device add");

    [Theory]
    [InlineData(true, "invalid_message_authenticator")]
    [InlineData(false, "wrong_shared_secret")]
    public Task A_login_with_the_wrong_secret(bool isSigned, string reason) => AssertDroppedAsync(
        lab.NewDevice(), AuthenticationPort, Packets.Pap(Mac, isSigned, OtherSecret).Build().Bytes, reason, "shared secret");

    [Fact]
    public Task Accounting_with_the_wrong_secret() => AssertDroppedAsync(
        lab.NewDevice(),
        AccountingPort,
        Packets.AccountingStart(Mac, OtherSecret).Bytes,
        "invalid_accounting_authenticator",
        "shared secret");

    [Fact]
    public Task Accounting_on_the_authentication_port() => AssertDroppedAsync(
        lab.NewDevice(), AuthenticationPort, Packets.AccountingStart(Mac).Bytes, "unexpected_packet_type", "this port takes");

    [Fact]
    public Task A_signed_request_that_was_altered_even_where_no_signature_is_required()
    {
        var bytes = Packets.Pap(Mac).Build().Bytes.ToArray();
        bytes[^1] ^= 1;
        return AssertDroppedAsync(
            Lab.LenientDevice, AuthenticationPort, bytes, "invalid_message_authenticator", "does not verify");
    }

    [Fact]
    public Task An_unsigned_request_from_a_device_that_must_sign() =>
        AssertUnsignedIsDroppedAsync(Lab.StrictDevice, Packets.Pap(Mac, isSigned: false).Build());

    [Fact]
    public Task An_unsigned_Status_Server() =>
        AssertUnsignedIsDroppedAsync(lab.NewDevice(), Packets.StatusServer(isSigned: false));

    [Fact]
    public Task An_unsigned_request_with_Proxy_State_even_where_no_signature_is_required()
    {
        var request = Packets.Pap(Mac, isSigned: false);
        request.Add(AttributeType.ProxyState, [1]);
        return AssertUnsignedIsDroppedAsync(Lab.LenientDevice, request.Build());
    }

    [Fact]
    public Task Unsigned_EAP()
    {
        var request = PacketBuilder.Request(RadiusCode.AccessRequest, 1, new(Lab.Secret), messageAuthenticator: false);
        request.AddEapMessage([2, 1, 0, 6, 1, (byte)'a']);
        return AssertDroppedAsync(
            lab.NewDevice(),
            AuthenticationPort,
            request.Build().Bytes,
            "eap_without_message_authenticator",
            "EAP always needs one");
    }

    [Fact]
    public async Task The_servers_demand_for_signatures_yields_only_to_a_devices_own_setting()
    {
        using var server = new LimenServer { Settings = { ["--require-message-authenticator"] = "true" } };
        var station = await Station.EnrolAsync(server);
        await server.RunAsync(
            "device", "add", "old1", $"{Lab.LenientDevice}", "--secret", Lab.Secret, "--require-message-authenticator", "false");
        await server.StartAsync();
        var unsigned = Packets.Pap(Mac, isSigned: false).Build();

        await AssertDroppedAsync(
            server,
            station.Device,
            server.Radius.Authentication,
            unsigned.Bytes,
            "missing_message_authenticator",
            "must send one");

        Assert.Equal("Access-Accept", (await station.MabAsync()).Type);
        using var old = new RawClient(Lab.LenientDevice);
        Assert.Equal(RadiusCode.AccessReject, (RadiusCode)(await old.ExchangeAsync(unsigned, server.Radius.Authentication))[0]);
    }

    [Fact]
    public async Task A_flood_is_counted_in_full_but_logged_once_in_ten_seconds()
    {
        using var server = new LimenServer();
        await server.StartAsync();
        using var stranger = new RawClient(IPAddress.Parse("127.0.5.2"));
        var flood = Stopwatch.StartNew();

        // In bursts that the socket's buffer is sure to hold.
        for (var sent = 0; sent < 500;)
        {
            for (var end = sent + 50; sent < end; sent++)
            {
                stranger.Send(Packets.Pap(Mac).Build().Bytes, server.Radius.Authentication);
            }

            await Eventually.TrueAsync($"{sent} drops", async () => await DropsAsync(server, "unknown_device") == sent);
        }

        var lines = (await server.Process.TerminateAsync()).Error.Split('\n').Count(line => line.Contains("127.0.5.2"));
        Assert.InRange(lines, 1, 2 + (flood.Elapsed.TotalSeconds / 10));
    }

    private static Task<double> DropsAsync(LimenServer server, string reason) =>
        server.Api.MetricAsync($"limen_radius_dropped_total{{reason=\"{reason}\"}}");

    private Task AssertUnsignedIsDroppedAsync(IPAddress source, RadiusPacket request) =>
        AssertDroppedAsync(
            source, AuthenticationPort, request.Bytes, "missing_message_authenticator", "no Message-Authenticator");

    private Task AssertDroppedAsync(
        IPAddress source, IPEndPoint port, ReadOnlyMemory<byte> packet, string reason, string cause) =>
        AssertDroppedAsync(lab.Server, source, port, packet, reason, cause);

    private static async Task AssertDroppedAsync(
        LimenServer server, IPAddress source, IPEndPoint port, ReadOnlyMemory<byte> packet, string reason, string cause)
    {
        using var sender = new RawClient(source);
        var before = await DropsAsync(server, reason);

        sender.Send(packet, port);

        await Eventually.TrueAsync(
            $"the drop to be counted as {reason}", async () => await DropsAsync(server, reason) == before + 1);
        await Eventually.TrueAsync(
            $"a log line that says '{cause}'",
            () => server.Process.Log.Split('\n').Any(line => line.Contains($"from {source}:") && line.Contains(cause)));

        // The server goes on. It takes a port's packets in order, so a reply to the dropped one would have come by now.
        await new Radclient(server.Radius, Lab.LenientDevice, Lab.Secret).AskStatusAsync(port);
        Assert.False(sender.HasMail);
    }
}
