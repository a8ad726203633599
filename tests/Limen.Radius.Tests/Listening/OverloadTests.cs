using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Time.Testing;

namespace Limen.Radius.Tests.Listening;

public sealed class OverloadTests
{
    private const int FirstStranger = 1_000_000;

    private readonly FakeTimeProvider time = new();
    private readonly ListenerCounters counters = new();
    private readonly Backlog backlog;

    public OverloadTests() => backlog = new(source => source.Second < FirstStranger, time, counters);

    [Fact]
    public void Devices_take_turns_and_each_keeps_its_order()
    {
        Add(device: 1, 10, 11, 12);
        Add(device: 2, 20);
        Add(device: 3, 30, 31);
        Assert.Equal([10, 20, 30, 11, 31, 12], TakeAll());
    }

    [Fact]
    public void A_flood_loses_its_own_oldest_and_costs_the_others_nothing()
    {
        Add(device: 2, -1);
        Add(device: 1, [.. Enumerable.Range(0, 3 * Backlog.MaxWaiting)]);
        Add(device: 3, -2);

        Assert.Equal([-1, (2 * Backlog.MaxWaiting) + 2, -2], TakeAll()[..3]);
        Assert.Equal((2 * Backlog.MaxWaiting) + 2, counters[ListenerCounter.Overflowed]);
    }

    [Fact]
    public void Strangers_share_one_turn()
    {
        Enumerable.Range(0, 4).ToList().ForEach(i => Add(FirstStranger + i, i));
        Add(device: 1, 10, 11);
        Assert.Equal([0, 10, 1, 11, 2, 3], TakeAll());
    }

    [Fact]
    public void A_stale_request_gives_way_to_a_later_one_and_the_wait_counts_as_age()
    {
        Add(device: 1, 10, 11);
        Add(device: 2, 20);
        time.Advance(Backlog.MaxWait * 1.5);
        Add(device: 1, 12);

        Assert.True(backlog.TryTake(out var first));
        Assert.Equal((12, TimeSpan.Zero), (BitConverter.ToInt32(first.Bytes.Span), first.Queued));
        Assert.True(backlog.TryTake(out var second));
        Assert.Equal((20, Backlog.MaxWait * 1.5), (BitConverter.ToInt32(second.Bytes.Span), second.Queued));
        Assert.Equal(2, counters[ListenerCounter.Overflowed]);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(2 * FirstStranger)]
    [InlineData(FirstStranger)]
    public void Every_datagram_is_served_once_or_counted_and_the_bound_holds(int sources)
    {
        const int Sent = 100_000;
        var (random, served) = (new Random(sources), new HashSet<int>());
        for (var number = 0; number < Sent; number++)
        {
            Add(random.Next(sources), number);
            Assert.InRange(backlog.Count, 1, Backlog.MaxWaiting);
            time.Advance(TimeSpan.FromMicroseconds(random.Next(200)));
            if (random.Next(3) == 0)
            {
                Assert.True(backlog.TryTake(out var next) && served.Add(BitConverter.ToInt32(next.Bytes.Span)));
            }
        }

        Assert.All(TakeAll(), number => Assert.True(served.Add(number)));
        Assert.Equal(Sent, served.Count + counters[ListenerCounter.Overflowed]);
    }

    [Fact]
    public async Task A_listener_that_is_behind_serves_a_quiet_device_before_the_rest_of_a_flood()
    {
        using var server = new TestServer();
        using var quiet = new UdpClient(new IPEndPoint(IPAddress.Parse("127.0.0.2"), 0));
        var held = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var mayGoOn = new TaskCompletionSource();
        server.Handle = _ =>
        {
            held.TrySetResult();
            mayGoOn.Task.Wait(Sample.Deadline);
        };
        server.Send(Sample.Request());
        await held.Task.WaitAsync(Sample.Deadline);
        Enumerable.Range(0, 100).ToList().ForEach(i => server.Send(Sample.Request(identifier: (byte)i)));
        await quiet.SendAsync(Sample.Request().Bytes, server.Asked);

        // The listener learns that it is behind from how long these have waited.
        await Task.Delay(50);
        mayGoOn.SetResult();

        await server.NextAsync<RadiusRequest>();
        await server.NextAsync<RadiusRequest>();
        Assert.Equal("127.0.0.2", $"{(await server.NextAsync<RadiusRequest>()).Source}");
    }

    [Theory]
    [InlineData(AttributeType.EapMessage, ReplyCache.MaxEapInProgressPerSource)]
    [InlineData(AttributeType.UserName, ReplyCache.MaxInProgressPerSource)]
    public void One_device_has_only_its_share_of_the_requests_in_progress(byte attribute, int share)
    {
        using var server = new TestServer();
        var (cache, builder) = (new ReplyCache(time), PacketBuilder.Request(RadiusCode.AccessRequest, 1, Sample.Secret));
        builder.AddText(attribute, "text");
        var packet = builder.Build();
        Assert.All(Enumerable.Range(0, share), port => Assert.Equal(Admission.New, cache.Admit(From(1, port), out _)));

        Assert.Equal(Admission.TooManyInProgress, cache.Admit(From(1, share), out _));
        Assert.Contains(Enumerable.Range(2, 3), device => cache.Admit(From(device, 0), out _) == Admission.New);
        cache.Remember(From(1, 0), [1]);
        Assert.Equal(Admission.New, cache.Admit(From(1, share), out _));

        RadiusRequest From(int device, int port) =>
            new(server.Listener, packet, RouteOf(device, port), IPAddress.Any, IPAddress.Any, TimeSpan.Zero);
    }

    private static Route RouteOf(int device, int port) => new(new RawAddress(0, (ulong)device, 0), (ushort)port, default);

    private void Add(int device, params int[] numbers) =>
        backlog.Add([.. numbers.Select(number => new Incoming(BitConverter.GetBytes(number), RouteOf(device, 1), default))]);

    private List<int> TakeAll()
    {
        List<int> numbers = [];
        while (backlog.TryTake(out var datagram))
        {
            numbers.Add(BitConverter.ToInt32(datagram.Bytes.Span));
        }

        return numbers;
    }
}
