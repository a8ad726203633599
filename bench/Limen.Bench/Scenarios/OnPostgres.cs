using System.Diagnostics;
using Limen.Bench.Measuring;

namespace Limen.Bench.Scenarios;

internal sealed class OnPostgres : IScenario
{
    private const int Endpoints = 100_000;
    private const double TargetRatio = 3;

    public string Name => "postgres";

    public string Description =>
        $"MAB and then Accounting-Start for {Endpoints:N0} endpoints, everything stored in one PostgreSQL";

    public async Task RunAsync(Effort effort, Report report)
    {
        using var nodes = new NodePair();
        using var peer = new FreeRadius();
        var campus = new Campus(Endpoints);
        await nodes.StartFirstAsync();
        await campus.EnrolAsync(nodes.First, NodePair.Network);
        await nodes.First.Api.KnowsEndpointsAsync(Endpoints);
        Contender limen = new("Limen", nodes.First.Process, nodes.First.Radius, campus.Connect)
        {
            DatabaseCpu = () => nodes.Postgres.CpuTime,
        };
        var rates = await Race.RunAsync(
            effort, limen, await Contenders.StartPostgresFreeRadiusAsync(peer, nodes.Postgres, Endpoints));
        var ratio = rates[0] / rates[1];
        report.Target(
            $"{TargetRatio} times", $"{ratio:N1} times the rate of FreeRADIUS on the same PostgreSQL", ratio >= TargetRatio);

        await nodes.Second.StartAsync();
        await MeasureCostsAsync(nodes, limen);
        await MeasureChangesAsync(nodes, 4 * effort.Runs, report);
    }

    /// <summary>What a sizing needs: the work of a node that only follows, and the room that a record takes.</summary>
    private static async Task MeasureCostsAsync(NodePair nodes, Contender limen)
    {
        const string Size =
            "SELECT sum(pg_total_relation_size(t)) FROM unnest('{limen.journal,limen.history_index}'::regclass[]) t";
        await limen.DriveAsync(Endpoints, window: 128);
        var (cpu, bytes) = (nodes.Second.Process.CpuTime, await BytesAsync());
        var (sample, _) = await limen.DriveAsync(Endpoints, window: 128);
        Report.Figure(
            "With a second node",
            $"{sample.Rate,7:N0} requests/s; following costs that node "
            + $"{(nodes.Second.Process.CpuTime - cpu).TotalMicroseconds / (2 * Endpoints):N1} µs per request");
        Report.Figure(
            "Log in PostgreSQL", $"{(await BytesAsync() - bytes) / Endpoints:N0} bytes per session (login, start and end)");

        async Task<long> BytesAsync() =>
            long.Parse(await nodes.Postgres.RunAsync(nodes.Url, Size), System.Globalization.CultureInfo.InvariantCulture);
    }

    private static async Task MeasureChangesAsync(NodePair nodes, int changes, Report report)
    {
        var (writer, delays) = (new ErsWriter(nodes.First), new List<double>());
        while (delays.Count < changes)
        {
            await writer.WriteAsync();
            var clock = Stopwatch.StartNew();
            await nodes.Second.Api.KnowsEndpointsAsync(Endpoints + delays.Count + 1);
            delays.Add(clock.Elapsed.TotalMilliseconds);
        }

        report.Target(
            "within 1,000 ms",
            $"a change is in force on the other node after {Timing.Median(delays):N0} ms, at most {delays.Max():N0} ms",
            delays.Max() < 1000);
    }
}
