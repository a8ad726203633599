namespace Limen.Bench.Faults;

internal sealed class Failover : IScenario
{
    /// <summary>Switches commonly wait this long before they ask again.</summary>
    private static readonly TimeSpan SwitchTimeout = TimeSpan.FromSeconds(2);

    public string Name => "failover";

    public string Description => "two nodes under load: kill -9 of the primary, and then a crash of PostgreSQL";

    public async Task RunAsync(Effort effort, Report report)
    {
        var outage = TimeSpan.FromSeconds(effort == Effort.Quick ? 5 : 30);
        using var drill = new FailoverDrill(sessionsPerLoad: 20_000);
        await drill.StartAsync();
        Judge("A node", await drill.KillNodeAsync(outage));
        Judge("PostgreSQL", await drill.CrashDatabaseAsync(outage));

        void Judge(string what, FailoverResult result)
        {
            Report.Figure($"{what} away", $"{outage.TotalSeconds} s");
            report.Target("none lost", $"{result.Lost} of {result.Acknowledged:N0} acknowledged records lost", result.Lost == 0);
            report.Target(
                $"all answered within {SwitchTimeout.TotalSeconds} s, and logged",
                $"of {result.Logins:N0} logins {result.Unanswered} unanswered and {result.Unlogged} not logged; "
                + $"the slowest took {result.Slowest.TotalMilliseconds:N0} ms",
                result is { Unanswered: 0, Unlogged: 0 } && result.Slowest < SwitchTimeout);
        }
    }
}
