using System.Net;

namespace Limen.EndToEnd.Tests;

public sealed class AddressTests
{
    [Fact]
    public async Task A_device_on_IPv6_logs_in_accounts_and_is_found_by_its_address()
    {
        using var server = new LimenServer { Address = IPAddress.IPv6Loopback };
        var station = await Station.EnrolAsync(server);
        await server.StartAsync();

        await station.ConnectAsync();
        await station.AccountAsync("Interim-Update", "Framed-IPv6-Address = 2001:db8::23");

        Assert.Equal("::1", Assert.Single(await station.LiveSessionsAsync()).Text("nas_ipv6_address"));
        foreach (var lookUp in new[] { "IPAddress/::1", "EndPointIPAddress/2001:db8::23" })
        {
            Assert.Equal(station.Mac, (await server.Api.GetAsync($"Session/{lookUp}")).Text("calling_station_id"));
        }
    }

    [Fact]
    public async Task Replies_come_from_the_address_and_port_that_were_asked()
    {
        using var server = new LimenServer { Address = IPAddress.Parse("127.0.0.9") };
        await server.RunAsync("device", "add", "switch1", "127.0.0.1", "--secret", Lab.Secret);
        await server.StartAsync();
        using var device = new RawClient(IPAddress.Loopback);
        const string Mac = "02:00:5E:10:00:01";

        device.Send(Packets.Pap(Mac).Build().Bytes, server.Radius.Authentication);
        Assert.Equal(server.Radius.Authentication, (await device.ReceiveAsync()).RemoteEndPoint);
        device.Send(Packets.AccountingStart(Mac).Bytes, server.Radius.Accounting);
        Assert.Equal(server.Radius.Accounting, (await device.ReceiveAsync()).RemoteEndPoint);
    }
}
