namespace Limen.EndToEnd.Tests;

public sealed class LapseTests
{
    [Theory]
    [InlineData("--session-without-accounting", false)]
    [InlineData("--session-silence", true)]
    public async Task A_session_lapses_as_the_setting_says(string setting, bool accountedSessionLapses)
    {
        using var server = new LimenServer { Settings = { [setting] = "2s" } };
        var loggedIn = await Station.EnrolAsync(server);
        var accounted = loggedIn with { Mac = "02:00:5E:10:00:02", Port = 2, SessionId = "2" };
        await server.StartAsync();

        await accounted.AccountAsync("Start");
        Assert.Equal("Access-Accept", (await loggedIn.MabAsync()).Type);

        var (lapsing, name) = accountedSessionLapses ? (accounted, "the silent session") : (loggedIn, "the login");
        await Eventually.TrueAsync($"{name} to lapse", async () => (await lapsing.LiveSessionsAsync()).Count == 0);
        Assert.Equal(accountedSessionLapses ? 0 : 1, (await accounted.LiveSessionsAsync()).Count);
        Assert.Equal(lapsing.Mac, (await lapsing.SessionAsync()).Text("calling_station_id"));
    }

    [Fact]
    public async Task The_log_is_purged_as_the_setting_says_and_live_sessions_stay()
    {
        using var server = new LimenServer { Settings = { ["--log-retention"] = "2s" } };
        var station = await Station.EnrolAsync(server);
        await server.StartAsync();

        await station.ConnectAsync();

        await Eventually.TrueAsync("the purge", async () => (await server.Api.AttemptsAsync(station.Mac)).Count == 0);
        Assert.Single(await station.LiveSessionsAsync());
    }
}
