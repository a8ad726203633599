namespace Limen.EndToEnd.Tests;

public sealed class DurabilityTests
{
    [Fact]
    public async Task Every_acknowledged_accounting_record_and_API_write_survives_kill_9_under_load()
    {
        using var drill = new KillDrill(seed: 1, sessionsPerRound: 3000);
        await drill.RunAsync([KillMoment.Load, KillMoment.Starting, KillMoment.Stopping]);

        Assert.Empty(drill.Problems);
        Assert.True(drill.AcknowledgedRecords > 0 && drill.AcknowledgedWrites > 0);
    }

    [Fact]
    public async Task SIGTERM_stops_the_server_cleanly_and_a_restart_finds_sessions_and_history()
    {
        using var server = new LimenServer();
        var station = await Station.EnrolAsync(server);
        var stranger = station with { Mac = "02:99:99:99:99:01", Port = 2 };
        await server.StartAsync();
        await station.ConnectAsync();
        var before = (await station.SessionAsync()).ToString();
        await stranger.MabAsync();

        var stopped = await server.Process.TerminateAsync();
        Assert.Equal(0, stopped.ExitCode);
        Assert.DoesNotContain("Exception", stopped.Output + stopped.Error);
        await server.StartAsync();

        Assert.Equal(before, (await station.SessionAsync()).ToString());
        Assert.Equal("22056", (await stranger.LatestAttemptAsync()).FailureId());
        await station.AccountAsync("Stop");
        Assert.Equal(0, await server.Api.ActiveCountAsync());
    }
}
