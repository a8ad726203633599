using System.Net;
using Limen.Core.Attempts;
using Limen.Core.Journal;
using Limen.Core.Sessions;
using static Limen.Core.Tests.Sessions.Campus;

namespace Limen.Core.Tests.Sessions;

/// <summary>Things that real devices do, one to a test.</summary>
public class SessionStoryTests
{
    private const ulong FourGiB = 1UL << 32;

    private static readonly Connection Desk = At(device: 1, port: 1, mac: 1);
    private static readonly Connection Lobby = At(device: 2, port: 7, mac: 1);

    private readonly Campus _campus = new();

    [Fact]
    public void Login_and_accounting_make_one_session_in_either_order()
    {
        _campus.Login(Desk);
        _campus.Start(Desk, "A");
        _campus.Start(At(1, 2, 2), "B");
        _campus.Login(At(1, 2, 2), "user2");
        Assert.Equal([("user1", "A"), ("user2", "B")], _campus.Live.Select(s => (s.UserName, s.Accounting?.SessionId)));
    }

    [Fact]
    public void Accounting_that_omits_the_device_address_and_the_mac_still_finds_its_session()
    {
        var bare = new Connection { Nas = new() { Source = Desk.Nas.Source } };
        _campus.Login(Desk);
        _campus.Start(Desk with { Nas = bare.Nas }, "A");
        Assert.Equal(Desk.Nas.IPv4Address, _campus.Only.Connection.Nas.IPv4Address);
        _campus.Stop(bare, "A");
        Assert.Empty(_campus.Live);
    }

    [Fact]
    public void An_interim_without_a_start_dates_the_session()
    {
        _campus.Interim(Desk, "A", seconds: 600);
        Assert.Equal(_campus.Time.GetUtcNow().AddSeconds(-600), _campus.Only.StartedAt);
    }

    [Fact]
    public void Nothing_that_arrives_after_the_stop_brings_the_session_back()
    {
        _campus.Login(Desk);
        _campus.Stop(Desk, "A", 20);
        _campus.Start(Desk, "A");
        _campus.Interim(Desk, "A", 10);
        _campus.Wait(900);
        _campus.Send(Record(AccountingStatus.Start, Desk, "A") with { Delay = 920 });
        Assert.Empty(_campus.Live);
    }

    [Fact]
    public void Late_and_repeated_records_leave_the_counters_alone()
    {
        _campus.Interim(Desk, "A", 1200, FourGiB + 5);
        _campus.Interim(Desk, "A", 600, 100);
        _campus.Start(Desk, "A");
        Assert.Equal((1200u, FourGiB + 5), (_campus.Only.Accounting!.SessionTime, _campus.Only.Accounting.Counters.InputOctets));
    }

    [Fact]
    public async Task A_counter_without_gigawords_wraps_and_an_empty_stop_keeps_it()
    {
        _campus.Interim(Desk, "A", 600, FourGiB - 10);
        _campus.Interim(Desk, "A", 1200, 1000);
        _campus.Interim(Desk, "A", 1200, 1000);
        _campus.Stop(Desk, "A", 1300);
        var detail = await _campus.Queries.LatestAsync(LookupKey.Station(Desk.Mac!.Value));
        Assert.Equal(FourGiB + 1000, detail!.Session!.Accounting!.Counters.InputOctets);
    }

    [Fact]
    public void After_a_move_the_old_ports_records_do_not_touch_the_new_session()
    {
        _campus.Login(Desk);
        _campus.Login(Lobby);
        _campus.Start(Lobby, "A");
        _campus.Start(Desk, "A");
        _campus.Interim(Desk, "A", 5, 999);
        _campus.Stop(Desk, "A", 6, 999);
        Assert.Equal((Lobby.Nas, 0UL), (_campus.Only.Connection.Nas, _campus.Only.Accounting!.Counters.InputOctets));
    }

    [Fact]
    public void A_move_within_one_switch_that_keeps_the_id_survives_the_old_ports_stop()
    {
        _campus.Start(Desk, "A");
        _campus.Start(At(1, 2, 1), "A");
        _campus.Stop(Desk, "A");
        Assert.Equal("Gi1/0/2", _campus.Only.Connection.NasPortId);
    }

    [Fact]
    public void A_stop_that_has_lost_its_port_still_ends_the_session()
    {
        _campus.Start(Desk, "A");
        _campus.Stop(At(1, 0, 1), "A");
        Assert.Empty(_campus.Live);
    }

    [Fact]
    public void An_id_is_only_unique_with_its_device_and_endpoint()
    {
        _campus.Start(Desk, "1");
        _campus.Start(At(2, 1, 2), "1");
        _campus.Start(At(1, 3, 3), "1");
        _campus.Stop(At(2, 1, 2), "1");
        _campus.Stop(At(1, 9, 9), "1");
        Assert.Equal([1UL, 3UL], _campus.Live.Select(session => session.Connection.Mac!.Value.Value));
    }

    [Fact]
    public void A_port_that_gives_its_id_to_another_endpoint_has_forgotten_the_first()
    {
        _campus.Interim(Desk, "1", 600, 5000);
        _campus.Start(At(1, 1, 2), "1");
        _campus.Stop(Desk, "1", 610);
        Assert.Equal((2UL, 0UL), (_campus.Only.Connection.Mac!.Value.Value, _campus.Only.Accounting!.Counters.InputOctets));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void An_id_used_again_after_a_new_login_starts_from_zero(bool stopArrived)
    {
        _campus.Login(Desk);
        _campus.Interim(Desk, "1", 600, 5000);
        if (stopArrived)
        {
            _campus.Stop(Desk, "1", 610, 6000);
        }

        _campus.Wait(1);
        _campus.Login(Desk, "user2");
        _campus.Start(Desk, "1");
        _campus.Interim(Desk, "1", 1, 7);
        if (stopArrived)
        {
            _campus.Stop(Desk, "1", 610, 6000);
        }

        Assert.Equal(("user2", 7UL), (_campus.Only.UserName, _campus.Only.Accounting!.Counters.InputOctets));
    }

    [Fact]
    public void A_login_that_comes_before_the_old_sessions_stop_belongs_to_the_new_one()
    {
        _campus.Login(Desk);
        _campus.Start(Desk, "A");
        _campus.Wait(3600);
        _campus.Login(Desk, "user2");
        _campus.Stop(Desk, "A", 3600);
        _campus.Start(Desk, "B");
        Assert.Equal("user2", _campus.Only.UserName);
    }

    [Fact]
    public void A_restart_ends_its_devices_sessions_only_even_if_it_claims_anothers_address()
    {
        _campus.Start(Desk, "1");
        _campus.Login(At(1, 2, 2));
        _campus.Start(At(2, 1, 3), "1");
        _campus.Restart(Desk.Nas with { Source = IPAddress.Parse("192.0.2.9") });
        _campus.Restart(Desk.Nas with { IPv4Address = IPAddress.Parse("198.51.100.9") });
        Assert.Equal(3, _campus.Live.Count);
        _campus.Restart(Desk.Nas with { IPv4Address = null });
        _campus.Interim(Desk, "1", 30);
        Assert.Equal(3UL, _campus.Only.Connection.Mac!.Value.Value);
    }

    [Fact]
    public void A_repeated_restart_spares_what_began_since_and_a_start_from_before_it_is_no_session()
    {
        _campus.Start(Desk, "1");
        _campus.Restart(Desk.Nas);
        _campus.Wait(5);
        _campus.Start(Desk, "1");
        _campus.Wait(5);
        _campus.Restart(Desk.Nas, delay: 10);
        _campus.Send(Record(AccountingStatus.Start, At(1, 2, 2), "2") with { Delay = 40 });
        Assert.Equal(Desk.Mac, _campus.Only.Connection.Mac);
    }

    [Fact]
    public void A_user_without_a_mac_may_have_several_sessions()
    {
        var vpn = At(1, 1, null) with { RadiusUserName = "user1", CallingStationId = "203.0.113.5" };
        foreach (var id in new[] { "A", "B" })
        {
            _campus.Login(vpn);
            _campus.Start(vpn, id);
        }

        Assert.Equal(2, _campus.Live.Count(session => session.Login is not null));
        _campus.Stop(vpn, "A");
        Assert.Equal("B", _campus.Only.Accounting!.SessionId);
    }

    [Fact]
    public void Silence_ends_a_session_and_an_interim_revives_it()
    {
        _campus.Login(At(1, 2, 2));
        _campus.Login(Desk);
        _campus.Start(Desk, "A");
        foreach (var (seconds, live) in new[] { (3599, 2), (1, 1), ((5 * 86400) - 3601, 1), (1, 0) })
        {
            _campus.Wait(seconds);
            _campus.Tracker.Expire();
            Assert.Equal(live, _campus.Tracker.Counts.Active);
        }

        _campus.Interim(Desk, "A", 5 * 86400);
        Assert.Equal("user1", _campus.Only.UserName);
    }

    [Fact]
    public void The_number_of_sessions_is_bounded()
    {
        var campus = new Campus(new() { MaxLive = 10, MaxRemembered = 5 });
        for (var mac = 1; mac <= 50; mac++)
        {
            campus.Start(At(1, mac, mac), $"{mac}");
        }

        campus.Tracker.Expire();
        Assert.Equal(
            Enumerable.Range(41, 10).Select(mac => $"{mac}"), campus.Live.Select(session => session.Accounting!.SessionId));
        Assert.Equal(15, campus.Tracker.Checkpoint().Sessions.Count);
    }

    [Fact]
    public void A_flood_of_other_sessions_stops_does_not_hide_the_live_one()
    {
        _campus.Login(Desk);
        for (var i = 0; i < 100; i++)
        {
            _campus.Stop(Lobby, $"{i}");
        }

        _campus.Start(Desk, "A");
        Assert.NotNull(_campus.Only.Login);
    }

    [Fact]
    public async Task A_look_up_prefers_live_then_ended_then_failed_and_a_deletion_hides_all()
    {
        var key = LookupKey.User("USER1");
        _campus.Login(Desk, outcome: Outcome.Rejected);
        Assert.Equal(Outcome.Rejected, (await _campus.Queries.LatestAsync(key))!.Login!.Verdict.Outcome);
        _campus.Login(Desk);
        _campus.Login(Desk, outcome: Outcome.Rejected);
        Assert.True((await _campus.Queries.LatestAsync(key))!.Session!.IsLive);
        _campus.Stop(Desk, "A");
        Assert.Equal(EndCause.Stopped, (await _campus.Queries.LatestAsync(key))!.Session!.End!.Cause);
        Assert.Equal(0, await _campus.Tracker.DeleteAsync(DeletionScope.Station, "0000.0000.0001"));
        Assert.Null(await _campus.Queries.LatestAsync(key));
        _campus.Login(Desk, outcome: Outcome.Rejected);
        Assert.Null((await _campus.Queries.LatestAsync(key))!.Session);
    }

    [Fact]
    public async Task An_address_leads_to_the_endpoint_that_has_it_now()
    {
        var (four, six) = (IPAddress.Parse("203.0.113.5"), IPAddress.Parse("2001:db8::5"));
        _campus.Start(Desk with { FramedAddress = four, FramedIPv6Addresses = [six] }, "A");
        _campus.Interim(Desk with { FramedAddress = IPAddress.Parse("203.0.113.6") }, "A", 10);
        Assert.Null(await _campus.Queries.LatestAsync(LookupKey.EndpointAddress(four)));
        Assert.Equal(Desk.Mac, (await _campus.Queries.LatestAsync(LookupKey.EndpointAddress(six)))!.Connection.Mac);
    }

    [Fact]
    public void While_storage_fails_accounting_is_refused_and_logins_go_on()
    {
        _campus.IsWritable = false;
        _campus.Login(Desk);
        Assert.False(_campus.Tracker.TryRecord(Record(AccountingStatus.Stop, Desk, "A"), () => { }));
        Assert.Single(_campus.Live);
    }
}
