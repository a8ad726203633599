namespace Limen.EndToEnd.Tests;

/// <summary>radclient cannot compute MS-CHAPv2, so it sends the example of RFC 2759 section 9.2.</summary>
[Collection(nameof(Lab))]
public sealed class MsChapV2Tests(Lab lab)
{
    public const string User = "User";
    public const string Password = "clientPass";

    private const string NtResponse = "82309ECD8D708B5EA08FAA3981CD83544233114A3D85D6DF";
    private const string AuthenticatorResponse = "S=407A5589115FD0D6209F510FE9C04566932CDA56";

    [Theory]
    [InlineData(User)]
    [InlineData(@"CORP\\" + User)]
    public async Task The_right_response_is_accepted_with_the_servers_proof_and_keys(string name)
    {
        var station = lab.NewStation();

        var reply = await LogInAsync(station, name, NtResponse);

        Assert.Equal("Access-Accept", reply.Type);
        Assert.Equal("*" + AuthenticatorResponse, Ascii(Assert.Single(reply["MS-CHAP2-Success"])));

        // RFC 3079 section 3.5.3 prints the send key alone.
        var sendKey = Assert.Single(reply["MS-MPPE-Send-Key"]);
        Assert.Equal("0x8b7cdc149b993a1ba118cb153f56dccb", sendKey);
        Assert.Equal(["0xd5f0e9521e3ea9589645e86051c82226"], reply["MS-MPPE-Recv-Key"]);

        var attempt = await station.LatestAttemptAsync();
        Assert.Equal("MSCHAPV2", attempt.Text("authentication_protocol"));
        attempt.AssertSteps("11001,24212,22037,11002");
        Assert.DoesNotContain(sendKey[2..], attempt.ToString(), StringComparison.OrdinalIgnoreCase);
    }

    [Fact]
    public async Task A_wrong_response_is_rejected()
    {
        var station = lab.NewStation();

        await AssertRejectedAsync(station, await LogInAsync(station, User, NtResponse[..^2] + "00"), "22040");
    }

    [Fact]
    public async Task A_disabled_user_is_rejected_despite_the_right_response()
    {
        using var server = new LimenServer();
        var station = await Station.EnrolAsync(server);
        await server.RunAsync("user", "add", User, "--password", Password, "--disabled");
        await server.StartAsync();

        await AssertRejectedAsync(station, await LogInAsync(station, User, NtResponse), "24206");
    }

    private static async Task AssertRejectedAsync(Station station, PrintedPacket reply, string reason)
    {
        Assert.Equal("Access-Reject", reply.Type);
        Assert.Contains("E=691", Assert.Single(reply["MS-CHAP-Error"]));
        Assert.Empty(reply["MS-CHAP2-Success"]);
        Assert.Empty(reply["MS-MPPE-Send-Key"]);
        Assert.Equal(reason, (await station.LatestAttemptAsync()).FailureId());
    }

    // Identifier 0x2A, flags, the peer's challenge, eight reserved bytes and the response (RFC 2548 section 2.3.2).
    private static Task<PrintedPacket> LogInAsync(Station station, string name, string response) => station.LogInAsync(
        $"User-Name = \"{name}\"",
        "MS-CHAP-Challenge = 0x5B5D7C7D7B3F2F3E3C2C602132262628",
        $"MS-CHAP2-Response = 0x2A0021402324255E262A28295F2B3A337C7E0000000000000000{response}");

    private static string Ascii(string hex) => System.Text.Encoding.ASCII.GetString(Convert.FromHexString(hex[2..]));
}
