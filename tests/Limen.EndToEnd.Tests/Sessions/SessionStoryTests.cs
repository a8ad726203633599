namespace Limen.EndToEnd.Tests;

[Collection(nameof(Lab))]
public sealed class SessionStoryTests(Lab lab)
{
    [Fact]
    public async Task Counters_pass_four_gibibytes_and_a_late_update_does_not_turn_them_back()
    {
        var station = lab.NewStation();
        await station.ConnectAsync();

        await station.AccountAsync(
            "Interim-Update", "Acct-Session-Time = 20", "Acct-Input-Gigawords = 2", "Acct-Input-Octets = 5",
            "Acct-Output-Gigawords = 1", "Acct-Output-Octets = 4294967295");
        await station.AccountAsync(
            "Interim-Update", "Acct-Session-Time = 10", "Acct-Input-Octets = 900", "Acct-Output-Octets = 900");

        var status = await lab.Api.GetAsync($"AcctStatus/MACAddress/{station.Mac}/0");
        var row = Assert.Single(status.Descendants("acctStatusElements"));
        Assert.Equal(("8589934597", "8589934591", "20"), (row.Text("bytes_in"), row.Text("bytes_out"), row.Text("session_time")));
    }

    [Fact]
    public async Task A_stop_ends_the_session_and_a_start_that_comes_after_it_leaves_no_ghost()
    {
        var station = lab.NewStation();
        await station.MabAsync();

        await station.AccountAsync("Stop", "Acct-Session-Time = 1");
        await station.AccountAsync("Start", "Acct-Delay-Time = 1");

        Assert.Empty(await station.LiveSessionsAsync());
        var session = await station.SessionAsync();
        Assert.Equal(("true", "true"), (session.Text("passed"), session.Text("stopped")));
    }

    [Fact]
    public async Task An_endpoint_that_moves_has_one_session_which_the_old_ports_stop_does_not_end()
    {
        var before = lab.NewStation();
        var after = before with { Device = lab.NewDevice(), Port = 2, SessionId = "moved" };
        await before.ConnectAsync();

        await after.ConnectAsync();
        Assert.Equal("moved", Assert.Single(await after.LiveSessionsAsync()).Text("acct_session_id"));

        await before.AccountAsync("Stop", "Acct-Session-Time = 1");
        Assert.Equal("moved", Assert.Single(await after.LiveSessionsAsync()).Text("acct_session_id"));
        Assert.Equal("GigabitEthernet1/0/2", (await after.SessionAsync()).Text("nas_port_id"));
    }

    [Fact]
    public async Task A_reboot_ends_that_devices_sessions_only_and_its_session_ids_may_be_used_again()
    {
        var rebooted = lab.NewStation() with { SessionId = "00000001" };
        var elsewhere = lab.NewStation() with { SessionId = "00000001" };
        await rebooted.ConnectAsync();
        await elsewhere.ConnectAsync();

        await lab.Radclient(rebooted.Device).AccountAsync(
            "Acct-Status-Type = Accounting-On", $"NAS-IP-Address = {rebooted.Device}");
        Assert.Empty(await rebooted.LiveSessionsAsync());
        Assert.Single(await elsewhere.LiveSessionsAsync());

        await rebooted.ConnectAsync();
        Assert.Single(await rebooted.LiveSessionsAsync());
    }

    [Fact]
    public async Task Accounting_without_NAS_IP_Address_joins_its_login()
    {
        var station = lab.NewStation();
        var terse = station with { SendsNasAddress = false };
        await station.MabAsync();

        await terse.AccountAsync("Start");
        var session = Assert.Single(await station.LiveSessionsAsync());
        Assert.Equal((station.SessionId, $"{station.Device}"), (session.Text("acct_session_id"), session.Text("nas_ip_address")));

        await terse.AccountAsync("Stop");
        Assert.Empty(await station.LiveSessionsAsync());
    }

    [Fact]
    public async Task The_Class_of_an_accept_links_accounting_that_names_no_endpoint()
    {
        var (device, name) = (lab.Radclient(), "User-Name = \"user1\"");
        var accept = await device.AuthenticateAsync(name, $"User-Password = \"{Lab.Password}\"");
        var before = await lab.Api.ActiveCountAsync();

        await device.AccountAsync(
            name, "Acct-Status-Type = Start", "Acct-Session-Id = \"vpn1\"", $"Class = {accept["Class"][0]}");

        Assert.Equal(before, await lab.Api.ActiveCountAsync());
        var session = await lab.Api.GetAsync("Session/UserName/user1");
        Assert.Equal(("true", "vpn1"), (session.Text("passed"), session.Text("acct_session_id")));
    }
}
