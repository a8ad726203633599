using Limen.Radius;

namespace Limen.EndToEnd.Tests;

[Collection(nameof(Lab))]
public sealed class ReplyTests(Lab lab)
{
    private static readonly string[] ProxyStates = ["0xff00", "0x01", "0xff00"];
    private static readonly string[] ProxyAttributes = [.. ProxyStates.Select(state => $"Proxy-State = {state}")];

    [Theory]
    [InlineData(Lab.Password, "Access-Accept")]
    [InlineData("Wrong-pass-1", "Access-Reject")]
    public async Task A_reply_starts_with_Message_Authenticator_and_returns_every_Proxy_State(string password, string type)
    {
        var reply = await lab.NewStation().LogInAsync(
            ["User-Name = \"user1\"", $"User-Password = \"{password}\"", .. ProxyAttributes]);

        Assert.Equal(type, reply.Type);
        Assert.StartsWith("Message-Authenticator = ", reply.Attributes[0]);
        Assert.Equal(ProxyStates, reply["Proxy-State"]);
    }

    [Fact]
    public async Task Accounting_returns_every_Proxy_State()
    {
        var reply = await lab.Radclient().AccountAsync(
            ["Acct-Status-Type = Accounting-On", .. ProxyAttributes]);

        Assert.Equal(ProxyStates, reply["Proxy-State"]);
    }

    [Fact]
    public async Task Status_Server_is_answered_on_both_ports()
    {
        var (device, ports) = (lab.Radclient(), lab.Server.Radius);

        Assert.Equal("Access-Accept", (await device.AskStatusAsync(ports.Authentication)).Type);
        Assert.Equal("Accounting-Response", (await device.AskStatusAsync(ports.Accounting)).Type);
    }

    [Fact]
    public async Task A_device_that_need_not_sign_still_gets_a_signed_reply()
    {
        var reply = await lab.Radclient(Lab.LenientDevice).SendAsync(
            "auth", lab.Server.Radius.Authentication, ["User-Name = \"user1\"", $"User-Password = \"{Lab.Password}\""]);

        Assert.Equal("Access-Accept", reply.Type);
        Assert.StartsWith("Message-Authenticator = ", reply.Attributes[0]);
    }

    [Fact]
    public async Task A_duplicate_gets_the_same_reply_and_is_not_a_second_attempt()
    {
        using var device = new RawClient(lab.NewDevice());
        var (mac, port) = (lab.NewMac(), lab.Server.Radius.Authentication);
        var request = Packets.Pap(mac).Build();

        var first = await device.ExchangeAsync(request, port);

        Assert.Equal(first, await device.ExchangeAsync(request, port));
        Assert.Single(await lab.Api.AttemptsAsync(mac));
    }

    [Fact]
    public async Task The_same_identifier_with_a_new_authenticator_is_a_new_request()
    {
        using var device = new RawClient(lab.NewDevice());
        var (mac, port) = (lab.NewMac(), lab.Server.Radius.Authentication);

        var first = await device.ExchangeAsync(Packets.Pap(mac).Build(), port);
        var second = await device.ExchangeAsync(Packets.Pap(mac, password: "Wrong-pass-1").Build(), port);

        Assert.Equal((RadiusCode.AccessAccept, RadiusCode.AccessReject), ((RadiusCode)first[0], (RadiusCode)second[0]));
    }

    [Fact]
    public async Task Bytes_beyond_the_length_are_ignored()
    {
        using var device = new RawClient(lab.NewDevice());

        device.Send((byte[])[.. Packets.Pap(lab.NewMac()).Build().Bytes.Span, 1, 0, 255], lab.Server.Radius.Authentication);

        Assert.Equal(RadiusCode.AccessAccept, (RadiusCode)(await device.ReceiveAsync()).Buffer[0]);
    }
}
