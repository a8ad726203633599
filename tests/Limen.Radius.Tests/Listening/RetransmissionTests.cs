using System.Net;
using static Limen.Radius.Tests.Sample;

namespace Limen.Radius.Tests.Listening;

/// <summary>RFC 5080 section 2.2.2.</summary>
public sealed class RetransmissionTests : IDisposable
{
    private readonly TestServer server = new();
    private readonly RadiusPacket packet = Request();

    public void Dispose() => server.Dispose();

    [Fact]
    public async Task A_duplicate_is_dropped_while_working_and_answered_afterwards()
    {
        var request = await server.DeliverAsync(packet);
        server.Send(packet);
        Assert.Equal(2, (await server.DeliverAsync(Request(identifier: 2))).Packet.Identifier);
        Assert.Equal(1, server.Listener.Counters[ListenerCounter.DuplicatesDropped]);

        await AnswerAsync(request);
        request.Drop();

        await AssertAnsweredFromCacheAsync(packet);
        Assert.Equal(0, server.Listener.Counters[ListenerCounter.Dropped]);
    }

    [Fact]
    public async Task A_dropped_request_is_forgotten()
    {
        (await server.DeliverAsync(packet)).Drop();

        Assert.Equal(packet.Identifier, (await server.DeliverAsync(packet)).Packet.Identifier);
    }

    [Fact]
    public async Task Another_authenticator_is_another_request_and_dropping_it_keeps_the_cached_reply()
    {
        await AnswerAsync(await server.DeliverAsync(packet));
        (await server.DeliverAsync(Request())).Drop();

        await AssertAnsweredFromCacheAsync(packet);
    }

    [Fact]
    public async Task A_late_reply_does_not_displace_the_reply_to_a_newer_request()
    {
        var abandoned = await server.DeliverAsync(Request());
        server.Time.Advance(TimeSpan.FromSeconds(1));
        await AnswerAsync(await server.DeliverAsync(packet));
        await AnswerAsync(abandoned);

        await AssertAnsweredFromCacheAsync(packet);
    }

    [Fact]
    public async Task A_reply_is_kept_at_least_15_seconds_and_at_most_30()
    {
        server.Time.Advance(TimeSpan.FromSeconds(14));
        await AnswerAsync(await server.DeliverAsync(packet));

        server.Time.Advance(TimeSpan.FromSeconds(15));
        await AssertAnsweredFromCacheAsync(packet);

        server.Time.Advance(TimeSpan.FromSeconds(15));
        await server.DeliverAsync(packet);
    }

    [Fact]
    public async Task A_request_that_the_handler_lost_is_handled_again_in_the_end()
    {
        var lost = await server.DeliverAsync(packet);
        server.Time.Advance(TimeSpan.FromSeconds(45));

        Assert.NotSame(lost, await server.DeliverAsync(packet));
    }

    [Fact]
    public async Task A_stranger_leaves_nothing_in_the_cache_and_gets_nothing_from_it()
    {
        await AnswerAsync(await server.DeliverAsync(packet));
        var second = Request(identifier: 2);
        server.KnowsClient = false;
        foreach (var sent in new[] { packet, second })
        {
            server.Send(sent);
            Assert.Equal(IPAddress.Loopback, await server.NextAsync<IPAddress>());
        }

        server.KnowsClient = true;
        await server.DeliverAsync(second);
        await AssertAnsweredFromCacheAsync(packet);
    }

    [Fact]
    public void Requests_in_progress_are_bounded()
    {
        var cache = new ReplyCache(server.Time);
        for (var sender = 0; sender < ReplyCache.MaxInProgress; sender++)
        {
            Assert.Equal(Admission.New, cache.Admit(From(sender), out _));
        }

        Assert.Equal(Admission.TooManyInProgress, cache.Admit(From(-1), out _));
        cache.Forget(From(0));
        Assert.Equal(Admission.New, cache.Admit(From(-1), out _));
    }

    [Theory]
    [InlineData(20, ReplyCache.MaxGenerationEntries)]
    [InlineData(4096, ReplyCache.MaxGenerationBytes / 4096)]
    public void A_full_cache_gives_up_its_oldest_replies(int replyLength, int perGeneration)
    {
        var cache = new ReplyCache(server.Time);
        var reply = new byte[replyLength];
        for (var sender = 0; sender <= 2 * perGeneration; sender++)
        {
            cache.Remember(From(sender), reply);
        }

        Assert.Equal(Admission.New, cache.Admit(From(perGeneration - 1), out _));
        Assert.Equal(Admission.Answered, cache.Admit(From(perGeneration), out _));
    }

    [Fact]
    public void A_reply_of_any_length_replaces_its_predecessor_and_no_other()
    {
        var (cache, random, replies) = (new ReplyCache(server.Time), new Random(1), new Dictionary<int, byte[]>());
        for (var round = 0; round < 500; round++)
        {
            var sender = random.Next(5);
            random.NextBytes(replies[sender] = new byte[random.Next(20, 4097)]);
            cache.Remember(From(sender), replies[sender]);
            foreach (var (known, reply) in replies)
            {
                cache.Admit(From(known), out var remembered);
                Assert.Equal(reply, remembered);
            }
        }
    }

    private RadiusRequest From(int sender)
    {
        var route = new Route(new RawAddress(0, (ulong)sender, 0), Port: 1, Local: default);
        return new RadiusRequest(server.Listener, packet, route, IPAddress.Any, IPAddress.Any, TimeSpan.Zero);
    }

    private async Task AnswerAsync(RadiusRequest request)
    {
        request.Reply(Accept(request.Packet));
        await server.ReceiveAsync();
    }

    private async Task AssertAnsweredFromCacheAsync(RadiusPacket duplicate)
    {
        server.Send(duplicate);
        Assert.Equal(Accept(duplicate).Bytes.ToArray(), (await server.ReceiveAsync()).Bytes.ToArray());
        Assert.Equal(1, server.Listener.Counters[ListenerCounter.DuplicatesAnswered]);
    }
}
