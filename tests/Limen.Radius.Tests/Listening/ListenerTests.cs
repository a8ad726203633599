using System.Net;
using static Limen.Radius.Tests.Sample;

namespace Limen.Radius.Tests.Listening;

public sealed class ListenerTests
{
    [Theory]
    [InlineData("127.0.0.1", "127.0.0.1", false)]
    [InlineData("0.0.0.0", "127.0.0.2", false)]
    [InlineData("::", "127.0.0.2", false)]
    [InlineData("::", "::1", false)]
    [InlineData("::1", "::1", false)]
    [InlineData("127.0.0.2", "127.0.0.2", true)]
    [InlineData("::", "127.0.0.1", true)]
    [InlineData("::", "::1", true)]
    public async Task Prompt_and_late_replies_come_from_the_address_that_was_asked(string bind, string ask, bool portable)
    {
        using var server = new TestServer(bind, ask, portable);
        var late = await server.DeliverAsync(Request(identifier: 1));
        server.Handle = request => request.Reply(Accept(request.Packet));
        var prompt = await server.DeliverAsync(Request(identifier: 2));

        Assert.True((await server.ReceiveAsync()).VerifyResponseAuthenticator(Secret, prompt.Packet));
        late.Reply(Accept(late.Packet));
        Assert.True((await server.ReceiveAsync()).VerifyResponseAuthenticator(Secret, late.Packet));
        Assert.Equal(server.ClientEndPoint, new IPEndPoint(late.Source, late.SourcePort));
        Assert.Equal(server.Asked, new IPEndPoint(late.LocalAddress, late.LocalPort));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Replies_made_after_receiving_stops_are_sent_before_the_socket_closes(bool portable)
    {
        using var server = new TestServer(portable: portable);
        List<RadiusRequest> requests = [];
        for (byte identifier = 0; identifier < 100; identifier++)
        {
            requests.Add(await server.DeliverAsync(Request(identifier: identifier)));
        }

        server.Listener.StopReceiving();
        server.Send(Request());
        requests.ForEach(request => request.Reply(Accept(request.Packet)));
        server.Listener.Dispose();

        foreach (var request in requests)
        {
            Assert.True((await server.ReceiveAsync()).VerifyResponseAuthenticator(Secret, request.Packet));
        }

        Assert.Equal(100, server.Listener.Counters[ListenerCounter.Received]);
    }

    [Fact]
    public async Task A_reply_after_disposal_is_counted_and_does_not_throw()
    {
        using var server = new TestServer();
        var request = await server.DeliverAsync(Request());
        server.Listener.Dispose();

        request.Reply(Accept(request.Packet));

        Assert.Equal(1, server.Listener.Counters[ListenerCounter.SendFailures]);
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(9000, false)]
    [InlineData(0, true)]
    [InlineData(9000, true)]
    public async Task A_malformed_datagram_is_reported_and_padding_is_ignored(int length, bool portable)
    {
        using var server = new TestServer(portable: portable);
        server.Send(new byte[length]);
        var (source, error) = await server.NextAsync<(IPAddress, PacketError)>();
        Assert.Equal((IPAddress.Loopback, PacketErrorKind.Header), (source, error.Kind));

        var packet = Request();
        server.Send([.. packet.Bytes.Span, .. new byte[length]]);
        Assert.Equal(packet.Bytes.ToArray(), (await server.NextAsync<RadiusRequest>()).Packet.Bytes.ToArray());
    }

    [Fact]
    public async Task A_handler_that_throws_drops_its_request_and_the_listener_goes_on()
    {
        using var server = new TestServer { Handle = _ => throw new FormatException() };
        var packet = Request();
        server.Send(packet);
        await server.NextAsync<FormatException>();

        server.Handle = null;
        await server.DeliverAsync(packet);

        Assert.Equal(1, server.Listener.Counters[ListenerCounter.Dropped]);
    }

    [Fact]
    public async Task Age_counts_the_wait_in_the_socket_buffer_and_the_time_since()
    {
        using var server = new TestServer();
        var wait = TimeSpan.FromMilliseconds(100);
        server.Handle = _ =>
        {
            server.Handle = null;
            server.Send(Request(identifier: 2));
            Thread.Sleep(wait);
        };
        await server.DeliverAsync(Request(identifier: 1));
        var queued = await server.NextAsync<RadiusRequest>();

        var age = queued.Age;
        server.Time.Advance(TimeSpan.FromSeconds(3));

        Assert.InRange(age, LinuxTransport.IsSupported ? TimeSpan.FromTicks(1) : TimeSpan.Zero, Deadline);
        Assert.Equal(age + TimeSpan.FromSeconds(3), queued.Age);
    }

    [Fact]
    public void A_busy_port_is_one_clear_sentence()
    {
        using var server = new TestServer();

        var refusal = Assert.Throws<RadiusBindException>(() => new RadiusListener(server.Asked, server, server.Time));

        Assert.Equal(
            $"Cannot listen for RADIUS on 127.0.0.1, UDP port {server.Asked.Port}: the port is in use by another program.",
            refusal.Message);
    }
}
