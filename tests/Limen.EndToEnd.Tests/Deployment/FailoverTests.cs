namespace Limen.EndToEnd.Tests;

public sealed class FailoverTests
{
    [Fact]
    public async Task Losing_a_node_or_the_database_under_load_loses_no_record_and_stops_no_login()
    {
        var outage = TimeSpan.FromSeconds(1.5);
        using var drill = new FailoverDrill(sessionsPerLoad: 1500);
        await drill.StartAsync();

        FailoverResult[] results = [await drill.KillNodeAsync(outage), await drill.CrashDatabaseAsync(outage)];

        Assert.All(results, result =>
        {
            Assert.InRange(result.Acknowledged, 3001, 6000);
            Assert.Equal((0, 0, 0), (result.Lost, result.Unanswered, result.Unlogged));
        });
    }
}
