using System.Diagnostics;
using Limen.Bench.Measuring;

namespace Limen.Bench.Scenarios;

internal sealed class StartToFirstAccept : IScenario
{
    public string Name => "start";

    public string Description => "from the start of the process to the first verified Access-Accept";

    public async Task RunAsync(Effort effort, Report report)
    {
        await MeasureFirstStartAsync(effort, report);
        await MeasureAsync(effort, report, endpoints: 1, targetSeconds: 2);
        await MeasureAsync(effort, report, endpoints: 1_000_000, targetSeconds: 10);
    }

    private static async Task MeasureFirstStartAsync(Effort effort, Report report)
    {
        var times = new Spread("s");
        for (var run = 0; run < effort.Runs; run++)
        {
            using var server = new LimenServer();
            var campus = new Campus(1);
            await campus.EnrolAsync(server);
            times.Add((await TimeAsync(server, campus)).Seconds);
        }

        report.Target("under 2 s", $"{times} for the very first start, which makes the certificates", times.Median < 2);
    }

    private static async Task MeasureAsync(Effort effort, Report report, int endpoints, int targetSeconds)
    {
        using var server = new LimenServer();
        var campus = new Campus(endpoints);
        await campus.EnrolAsync(server);
        await TimeAsync(server, campus);
        var (later, cpu) = (new Spread("s"), new Spread("s"));
        for (var run = 0; run < effort.Runs; run++)
        {
            var start = await TimeAsync(server, campus);
            later.Add(start.Seconds);
            cpu.Add(start.Cpu);
        }

        var size = endpoints == 1 ? "1 endpoint" : $"{endpoints:N0} endpoints";
        Report.Figure(size, $"{later}, CPU {cpu.Median:N2} s");
        report.Target($"under {targetSeconds} s", $"{later.Median:N2} s with {size}", later.Median < targetSeconds);
    }

    // The ports are known only from the banner, so the time includes the start of HTTPS and up to 50 ms of waiting to see it.
    private static async Task<(double Seconds, double Cpu)> TimeAsync(LimenServer server, Campus campus)
    {
        var login = campus.LogIn(1);
        var clock = Stopwatch.StartNew();
        await server.StartAsync();
        var result = await new LoadGenerator(server.Radius, login, window: 1).RunAsync();
        var taken = (clock.Elapsed.TotalSeconds, server.Process.CpuTime.TotalSeconds);
        (await server.Process.TerminateAsync()).Succeeded();
        return result.Granted == 1 ? taken : throw new InvalidOperationException($"The first login failed: {result}");
    }
}
