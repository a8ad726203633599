using Limen.Core.Attempts;
using Limen.Eap.Tests.Support;
using Limen.Radius;

namespace Limen.Eap.Tests;

public sealed class ConversationTests : IDisposable
{
    private readonly Site _site = new();
    private readonly Peer _peer;

    public ConversationTests() => _peer = new(_site);

    [Fact]
    public async Task EAP_Start_is_answered_with_a_request_for_the_identity()
    {
        await _peer.SendAsync([]);
        Assert.Equal(EapType.Identity, _peer.Offered);

        await _peer.RespondAsync(EapType.Identity, [.. "anonymous"u8]);

        Assert.Equal((EapType.Peap, 1), (_peer.Offered, _site.OpenConversations));
    }

    [Fact]
    public async Task A_State_is_of_no_use_to_another_device_or_endpoint()
    {
        var tunnel = await new Tunnel(_peer, EapType.Ttls).OpenAsync();
        using Peer otherDevice = new(_site, device: 2) { State = _peer.State };
        using Peer otherEndpoint = new(_site) { State = _peer.State, Mac = Site.Printer };
        using Peer stranger = new(_site) { State = [1, 2, 3] };

        foreach (var other in new[] { otherDevice, otherEndpoint, stranger })
        {
            await other.RespondAsync(EapType.Ttls, 0);
            other.AssertRejected(other == stranger ? Step.UnknownState : Step.ConversationGone);
        }

        await tunnel.SendPapAsync();
        _peer.AssertAccepted();
    }

    [Theory]
    [InlineData(EapType.Peap, false, Step.SupplicantSilent)]
    [InlineData(EapType.Peap, true, Step.SilentInPeapHandshake)]
    [InlineData(EapType.Tls, true, Step.SilentInEapTlsHandshake)]
    public async Task A_peer_that_goes_silent_is_recorded_and_forgotten(EapType method, bool inHandshake, Step reason)
    {
        await _peer.BeginAsync(method);
        if (inHandshake)
        {
            // The first byte of a TLS record.
            await _peer.RespondAsync(method, 0, 22);
        }

        _site.Time.Advance(TimeSpan.FromSeconds(59));
        Assert.Equal(1, _site.OpenConversations);
        _site.Time.Advance(TimeSpan.FromSeconds(2));

        Assert.Equal((reason, "dot1x", 0), (_site.Last.Failure, _site.Last.Method, _site.OpenConversations));
        await _peer.RespondAsync(method, 0);
        _peer.AssertRejected(Step.ConversationGone);
    }

    [Theory]
    [InlineData("Wrong-pass-1", Step.WrongPassword)]
    [InlineData(Site.Password, Step.SupplicantSilent)]
    public async Task Silence_after_the_password_is_no_login_and_hides_no_failure(string password, Step reason)
    {
        await (await new Tunnel(_peer, EapType.Peap).OpenAsync()).SendGtcAsync(password);

        _site.Time.Advance(TimeSpan.FromSeconds(61));

        Assert.Equal((reason, false, "user1"), (_site.Last.Failure, _site.Last.Passed, _site.Attempts.Single().UserName));
    }

    [Fact]
    public async Task A_peer_that_starts_over_is_recorded_as_having_done_so()
    {
        await _peer.BeginAsync();
        await _peer.BeginAsync();

        _site.Time.Advance(TimeSpan.FromSeconds(7));

        Assert.Equal((Step.ConversationRestarted, 1), (_site.Last.Failure, _site.OpenConversations));
    }

    [Fact]
    public async Task A_trickle_does_not_keep_a_conversation_open_for_ever()
    {
        await _peer.BeginAsync();
        for (var minute = 0; minute < 6; minute++)
        {
            await _peer.RespondAsync(EapType.Peap, 0x40, 0);
            Assert.Equal(RadiusCode.AccessChallenge, _peer.Code);
            _site.Time.Advance(TimeSpan.FromSeconds(55));
        }

        Assert.Equal(0, _site.OpenConversations);
    }

    [Fact]
    public async Task A_flood_is_bounded_and_keeps_nobody_out()
    {
        var bystander = await new Tunnel(_peer, EapType.Ttls).OpenAsync();
        await FloodAsync(device: 2);
        Assert.Equal(1 + 1024, _site.OpenConversations);
        await bystander.SendPapAsync();
        _peer.AssertAccepted();

        await Task.WhenAll(Enumerable.Range(3, 4).Select(FloodAsync));
        Assert.Equal((4096, (5 * 1100) - 4096), (_site.OpenConversations, _site.Metric("limen_eap_abandoned_total")));
        Assert.InRange(_site.Attempts.Count(attempt => attempt.Verdict.Failure == Step.EapOverload), 1, 5 * 20);

        using var printer = new Peer(_site, device: 6) { Mac = Site.Printer, Name = Site.Printer };
        await printer.BeginAsync(EapType.Md5);
        await printer.RespondAsync(EapType.Md5, [16, .. new byte[16]]);
        printer.AssertAccepted();
        await (await new Tunnel(_peer, EapType.Ttls).OpenAsync()).SendPapAsync();
        _peer.AssertAccepted();

        _site.Time.Advance(TimeSpan.FromSeconds(61));
        Assert.Equal(0, _site.OpenConversations);
    }

    public void Dispose()
    {
        _peer.Dispose();
        _site.Dispose();
    }

    private async Task FloodAsync(int device)
    {
        using var flooder = new Peer(_site, (byte)device);
        for (var i = 0; i < 1100; i++)
        {
            flooder.Mac = $"02005E30{i:X4}";
            await flooder.BeginAsync();
        }
    }
}
