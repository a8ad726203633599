namespace Limen.EndToEnd.Tests;

public sealed class DurabilityTests
{
    private const int Rounds = 3;
    private const int SessionsPerRound = 15_000;

    [Fact]
    public async Task Every_acknowledged_accounting_record_survives_kill_9_under_load()
    {
        using var server = new LimenServer();
        var campus = new Campus(Rounds * SessionsPerRound);
        await campus.EnrolAsync(server);
        await server.StartAsync();
        List<string> acknowledged = [];

        for (var round = 0; round < Rounds; round++)
        {
            var load = new LoadGenerator(server.Radius, campus.Connect(SessionsPerRound), window: 128);
            using var stop = new CancellationTokenSource();
            var enough = 500 * (round + 1);
            var killer = Task.Factory.StartNew(
                () =>
                {
                    SpinWait.SpinUntil(() => load.Completed.Count >= enough, Eventually.Patience);
                    server.Process.Kill();
                    stop.Cancel();
                },
                TaskCreationOptions.LongRunning);
            var result = await load.RunAsync(stop.Token);
            await killer;
            Assert.Equal(0, result.Refused);
            Assert.InRange(load.Completed.Count, enough, SessionsPerRound - 1);
            acknowledged.AddRange(load.Completed.Select(session => Campus.SessionId((round * SessionsPerRound) + session)));

            await server.StartAsync();

            var listed = (await server.Api.ActiveSessionsAsync()).Select(session => session.Text("acct_session_id"));
            Assert.Empty(acknowledged.Except(listed));
        }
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
