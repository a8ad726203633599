namespace Limen.EndToEnd.Tests;

public sealed class MaintenanceTests
{
    private static readonly string[] Destructive = ["reset-sessions", "purge", "reset-monitoring"];

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Each_command_removes_what_it_says_and_no_more(bool whileServing)
    {
        using var server = new LimenServer();
        var station = await Station.EnrolAsync(server);
        await server.StartAsync();
        await station.ConnectAsync();

        await MaintainAsync("rebuild-indexes", "refresh-statistics");
        Assert.Equal((1, 1), await SessionsAndAttemptsAsync());

        await MaintainAsync("reset-sessions");
        Assert.Equal((0, 1), await SessionsAndAttemptsAsync());

        await (station with { SessionId = "second" }).ConnectAsync();
        await MaintainAsync("purge");
        Assert.Equal((1, 0), await SessionsAndAttemptsAsync());

        await station.MabAsync();
        await MaintainAsync("reset-monitoring");
        Assert.Equal((0, 0), await SessionsAndAttemptsAsync());

        // What was removed stays away after a crash, and the configuration is untouched.
        server.Process.Kill();
        await server.StartAsync();
        Assert.Equal((0, 0), await SessionsAndAttemptsAsync());
        await station.ConnectAsync();
        Assert.Equal((1, 1), await SessionsAndAttemptsAsync());

        async Task<(int, int)> SessionsAndAttemptsAsync() =>
            (await server.Api.ActiveCountAsync(), (await server.Api.AttemptsAsync(station.Mac)).Count);

        async Task MaintainAsync(params string[] commands)
        {
            if (!whileServing)
            {
                await server.Process.TerminateAsync();
            }

            foreach (var command in commands)
            {
                string[] consent = Destructive.Contains(command) ? ["--yes"] : [];
                await server.RunAsync(["maintenance", command, .. consent]);
            }

            if (!whileServing)
            {
                await server.StartAsync();
            }
        }
    }

    [Fact]
    public async Task A_destructive_command_does_nothing_without_a_yes()
    {
        using var server = new LimenServer();
        var station = await Station.EnrolAsync(server);
        await server.StartAsync();
        await station.ConnectAsync();

        foreach (var command in Destructive)
        {
            var result = await server.TryRunAsync("maintenance", command);
            Assert.NotEqual(0, result.ExitCode);
            Assert.Contains("--yes", result.Error);
        }

        Assert.Single(await station.LiveSessionsAsync());
        Assert.Single(await server.Api.AttemptsAsync(station.Mac));
    }
}
