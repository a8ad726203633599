using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using Limen.Core.Forwarding;
using Limen.Forwarding;
using Limen.Testing;

namespace Limen.Tests.Forwarding;

public sealed class LinkTests
{
    private static readonly Notice Event = new Notices("node1").Test(DateTime.UnixEpoch);

    private readonly TestAuthority _authority = new("Receivers' CA");

    [Theory]
    [InlineData("closes at once")]
    [InlineData("reads a part")]
    [InlineData("says goodbye, and dies later with the batch unread")]
    public async Task A_batch_that_a_syslog_server_did_not_read_is_not_delivered(string manner)
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Server.ReceiveBufferSize = 1024;
        listener.Start();

        // More than the receiver's window and less than our buffer: the write succeeds, and is never acknowledged.
        var sending = FailureAsync($"tcp://{listener.LocalEndpoint}", events: 60);
        using (var peer = await listener.AcceptSocketAsync())
        {
            if (manner == "reads a part")
            {
                await peer.ReceiveAsync(new byte[10]);
            }
            else if (manner != "closes at once")
            {
                peer.Shutdown(SocketShutdown.Send);
                await Task.WhenAny(sending, Task.Delay(200));
            }
        }

        Assert.Equal("the connection was lost", await sending);
    }

    [Fact]
    public async Task A_receiver_must_show_a_certificate_from_the_named_CA_for_its_own_name()
    {
        using var rsyslog = new Rsyslog(_authority);
        await rsyslog.StartAsync();
        await using var webhook = await Webhook.StartAsync(_authority);
        foreach (var url in new[] { $"tls://localhost:{rsyslog.TlsPort}", webhook.Url })
        {
            Assert.StartsWith("its certificate is not trusted", await FailureAsync(url), StringComparison.Ordinal);
            Assert.StartsWith(
                "its certificate is not trusted", await FailureAsync(url, new("Other CA")), StringComparison.Ordinal);
            Assert.Equal(
                "its certificate is for another name", await FailureAsync(url.Replace("localhost", "127.0.0.1"), _authority));
        }

        await FailureAsync($"tcp://localhost:{rsyslog.TlsPort}");
        Assert.Empty(rsyslog.Secure);
        Assert.Empty(webhook.Posts);
    }

    [Fact]
    public async Task A_webhook_cannot_redirect_but_can_ask_for_a_pause()
    {
        await using var webhook = await Webhook.StartAsync();
        (webhook.Status, webhook.Headers["Location"]) = (307, $"{webhook.Url}/elsewhere");
        Assert.Equal("it answered HTTP 307, and redirects are not followed", await FailureAsync(webhook.Url));

        (webhook.Status, webhook.Headers["Retry-After"]) = (429, "90");
        var failure = await Assert.ThrowsAsync<DeliveryException>(() => SendAsync(webhook.Url, null, [Event]));
        Assert.Equal(TimeSpan.FromSeconds(90), failure.RetryAfter);
        Assert.Equal(["/hook", "/hook"], webhook.Posts.Select(post => post.Path));
        Assert.Single(webhook.Posts.DistinctBy(post => post.Id));
    }

    [Fact]
    public async Task Any_text_stays_one_message_of_JSON_that_rsyslog_takes_whole()
    {
        using var rsyslog = new Rsyslog(_authority);
        await rsyslog.StartAsync();
        var random = new Random(8);
        string[] pieces = ["a", "\"", "\\", "\n", "\0", "12 <13>1 ", "é", "😀", "]}"];
        var texts = Enumerable.Range(0, 200).Select(_ => $"x{string.Concat(random.GetItems(pieces, random.Next(250)))}").ToList();
        var notices = texts.ConvertAll(text => (Event with { Node = text }).With(
            [.. Enumerable.Range(0, 10).Select(i => ($"text{i}", (object?)text)), ("list", Enumerable.Repeat(text, 5))]));

        await SendAsync($"tls://localhost:{rsyslog.TlsPort}", _authority, notices);
        await Eventually.TrueAsync("the messages", () => rsyslog.Secure.Count >= texts.Count);

        Assert.Equal(
            notices.Select(notice => $"{JsonNode.Parse(Encoding.ASCII.GetString(notice.Json.Span))}").Order(),
            rsyslog.Secure.Select(line => $"{line.Json}").Order());
        var byCut = rsyslog.Secure.ToLookup(line => line.Json["truncated"] is not null, line => $"{line.Json["data"]!["text0"]}");
        Assert.Equal(2, byCut.Count);
        Assert.Subset(texts.ToHashSet(), byCut[false].ToHashSet());
    }

    private static async Task SendAsync(string url, TestAuthority? trusted, IReadOnlyList<Notice> batch)
    {
        using var link = Link.To(
            new() { Url = new(url), CaCertificates = trusted?.Pem, SigningSecret = Receiver.NewSigningSecret() },
            TimeProvider.System);
        await link.SendAsync(batch, CancellationToken.None);
    }

    private static async Task<string> FailureAsync(string url, TestAuthority? trusted = null, int events = 1) =>
        (await Assert.ThrowsAsync<DeliveryException>(() =>
            SendAsync(url, trusted, [.. Enumerable.Repeat(Event, events)]))).Message;
}
