using Limen.Bench.Measuring;

namespace Limen.Bench.Scenarios;

internal sealed class LoggedLogins : IScenario
{
    private const int Endpoints = 100_000;

    public string Name => "logins";

    public string Description => $"MAB and PAP for {Endpoints:N0} endpoints and users; Limen logs every attempt";

    public async Task RunAsync(Effort effort, Report report)
    {
        using var limenServer = new LimenServer();
        using var peerServer = new FreeRadius();
        await limenServer.ImportAsync(
            "users", "name,password", new Campus(Endpoints).Users.Select(user => $"{user.Name},{user.Password}"));
        Contender[] servers =
        [
            await Contenders.StartLimenAsync(limenServer, Endpoints),
            await Contenders.StartBareFreeRadiusAsync(peerServer, Endpoints),
        ];

        var mab = await RaceAsync("MAB", campus => campus.LogIn);
        await CompareLatencyAsync(servers, mab, effort, report);
        await RaceAsync("PAP", campus => campus.LogInWithPasswords);

        async Task<double[]> RaceAsync(string method, Func<Campus, Func<int, Workload>> work)
        {
            var rates = await Race.RunAsync(effort, [.. servers.Select(server => server with { Work = work(server.Campus) })]);
            report.Target(
                "1 time", $"{method} at {rates[0] / rates[1]:N2} times the rate of {servers[1].Name}", rates[0] >= rates[1]);
            return rates;
        }
    }

    private static async Task CompareLatencyAsync(Contender[] servers, double[] topRates, Effort effort, Report report)
    {
        var runs = Array.ConvertAll(servers, _ => new List<(double Median, double P99)>());
        for (var run = 0; run < effort.Runs; run++)
        {
            foreach (var (index, server) in servers.Index())
            {
                runs[index].Add(await LatencyAsync(server, topRates[index] / 2, effort.RunTime));
            }
        }

        var p99 = Array.ConvertAll(runs, lane => Timing.Median(lane.Select(run => run.P99)));
        foreach (var (index, lane) in runs.Index())
        {
            Report.Figure(
                servers[index].Name,
                $"at {topRates[index] / 2:N0} MAB/s: median {Timing.Median(lane.Select(run => run.Median)):N2} ms, "
                + $"p99 {p99[index]:N2} ms ({lane.Min(run => run.P99):N2} to {lane.Max(run => run.P99):N2})");
        }

        report.Target("at most 1 time", $"p99 at {p99[0] / p99[1]:N2} times that of {servers[1].Name}", p99[0] <= p99[1]);
    }

    // A request that was never answered counts as the slowest.
    private static async Task<(double Median, double P99)> LatencyAsync(Contender server, double rate, TimeSpan time)
    {
        var count = (int)(rate * time.TotalSeconds);
        var load = new PacedLoad(server.Ports.Authentication, server.Campus.LogIn(count), rate);
        GC.Collect();
        var times = (await load.RunAsync()).Order().Concat(Enumerable.Repeat(double.PositiveInfinity, count)).ToList();
        await server.SettleAsync();
        return (times[count / 2], times[(int)(count * 0.99)]);
    }
}
