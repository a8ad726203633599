using System.Diagnostics;
using System.Net;
using static Limen.Radius.Tests.Sample;

namespace Limen.Radius.Tests.Listening;

/// <summary>FreeRADIUS's client signs what we verify, and verifies and decrypts what we sign.</summary>
public sealed class RadclientTests
{
    [Theory]
    [InlineData("0.0.0.0", "127.0.0.2")]
    [InlineData("::", "::1")]
    public async Task A_login_and_its_hidden_tagged_and_vendor_attributes_are_understood(string bind, string ask)
    {
        using var server = new TestServer(bind, ask);
        var (request, output) = await ExchangeAsync(
            server,
            "auth",
            "User-Password = \"longer than one block\", Cisco-AVPair = \"a=b\", Proxy-State = 0x01, Message-Authenticator = 0x00",
            RadiusCode.AccessAccept,
            reply =>
            {
                reply.AddTaggedInteger(AttributeType.TunnelType, 1, 13);
                reply.AddTaggedText(AttributeType.TunnelPrivateGroupId, 1, "10");
                reply.AddTunnelPassword(1, "a tunnel's long password"u8);
                reply.AddMppeKeys([.. Enumerable.Repeat((byte)0x11, 32)], [.. Enumerable.Repeat((byte)0x22, 32)]);
                reply.AddText(VendorId.Cisco, CiscoType.AvPair, "c=d");
                reply.AddAddress(AttributeType.FramedIpAddress, IPAddress.Parse("192.0.2.1"));
            });

        Assert.Equal(MessageAuthenticatorStatus.Valid, request.VerifyMessageAuthenticator(Secret));
        Assert.Equal("longer than one block"u8.ToArray(), request.RevealUserPassword(Secret));
        Assert.Equal("a=b", request.Attributes.GetText(VendorId.Cisco, CiscoType.AvPair));
        string[] expected =
        [
            "Proxy-State = 0x01", "Tunnel-Type:1 = VLAN", "Tunnel-Private-Group-Id:1 = \"10\"", "Cisco-AVPair = \"c=d\"",
            "Tunnel-Password:1 = \"a tunnel's long password\"", "Framed-IP-Address = 192.0.2.1",
            $"MS-MPPE-Recv-Key = 0x{new string('1', 64)}", $"MS-MPPE-Send-Key = 0x{new string('2', 64)}",
        ];
        Assert.All(expected, line => Assert.Contains(line, output[output.IndexOf("Received", StringComparison.Ordinal)..]));
    }

    [Theory]
    [InlineData("CHAP-Password = \"password1\"")]
    [InlineData("CHAP-Password = \"password1\", CHAP-Challenge = 0x0102030405060708")]
    public async Task Chap_verifies_with_and_without_its_own_challenge(string attributes)
    {
        using var server = new TestServer();
        var (request, _) = await ExchangeAsync(server, "auth", attributes, RadiusCode.AccessAccept);

        Assert.True(request.VerifyChapPassword("password1"u8));
        Assert.False(request.VerifyChapPassword("password2"u8));
    }

    [Theory]
    [InlineData("acct", RadiusCode.AccountingResponse)]
    [InlineData("coa", RadiusCode.CoaAck)]
    [InlineData("disconnect", RadiusCode.DisconnectAck)]
    [InlineData("status", RadiusCode.AccessAccept)]
    public async Task Other_requests_and_their_replies_verify(string command, RadiusCode answer)
    {
        using var server = new TestServer();
        var (request, _) = await ExchangeAsync(server, command, "User-Name = user1, Message-Authenticator = 0x00", answer);

        Assert.Equal(MessageAuthenticatorStatus.Valid, request.VerifyMessageAuthenticator(Secret));
        Assert.Equal(command != "status", request.VerifyRequestAuthenticator(Secret));
        Assert.False(request.VerifyRequestAuthenticator(OtherSecret));
    }

    [Fact]
    public async Task Status_server_can_be_answered_as_the_accounting_port_does()
    {
        using var server = new TestServer();
        var attributes = "Message-Authenticator = 0x00, Response-Packet-Type = Accounting-Response";
        var (_, output) = await ExchangeAsync(server, "status", attributes, RadiusCode.AccountingResponse);

        Assert.Contains("Received Accounting-Response", output);
    }

    private static async Task<(RadiusPacket Request, string Output)> ExchangeAsync(
        TestServer server, string command, string attributes, RadiusCode answer, Action<PacketBuilder>? fill = null)
    {
        server.Handle = request =>
        {
            var reply = PacketBuilder.Reply(answer, request.Packet, Secret);
            fill?.Invoke(reply);
            request.Reply(reply.Build());
        };
        var family = server.Asked.Address.Equals(IPAddress.IPv6Loopback) ? "-6" : "-4";
        string[] arguments = [family, "-x", "-r", "1", "-t", "30", server.Asked.ToString(), command, SecretText];
        using var radclient = Process.Start(new ProcessStartInfo("radclient", arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        await radclient.StandardInput.WriteLineAsync(attributes);
        radclient.StandardInput.Close();
        var output = await radclient.StandardOutput.ReadToEndAsync() + await radclient.StandardError.ReadToEndAsync();
        await radclient.WaitForExitAsync();

        Assert.True(radclient.ExitCode == 0, output);
        return ((await server.NextAsync<RadiusRequest>()).Packet, output);
    }
}
