using System.Net;
using Limen.Bench.Measuring;

namespace Limen.Bench.Faults;

internal sealed class Overload : IScenario
{
    private const int Endpoints = 10_000;
    private const int Window = 128;
    private const double QuietRate = 200;

    /// <summary>A third of what the least patient devices wait.</summary>
    private const double TimelyMilliseconds = 1000;

    private static readonly IPAddress QuietDevice = IPAddress.Parse("127.0.0.2");

    public string Name => "overload";

    public string Description => "one device sends MAB at three times the top rate, while another sends a little";

    public async Task RunAsync(Effort effort, Report report)
    {
        using var server = new LimenServer();
        var campus = new Campus(Endpoints);
        await server.RunAsync("device", "add", "quiet", $"{QuietDevice}", "--secret", Campus.Secret);
        await campus.EnrolAsync(server);
        await server.StartAsync();
        var limen = new Contender("Limen", server.Process, server.Radius, campus.LogIn);

        // All requests are built beforehand, which limits a run's length.
        var seconds = Math.Min(effort.RunTime.TotalSeconds * 2, 4);
        var top = (await limen.DriveAsync(300_000, Window)).Sample;
        List<Run> runs = [];
        while (runs.Count < effort.Runs)
        {
            top = (await limen.DriveAsync((int)(top.Rate * seconds), Window)).Sample;
            runs.Add(await FloodAsync(server, campus, top, seconds));
        }

        var share = Median([.. runs.Select(run => run.Useful / run.Top.Rate)]);
        var (answered, growth) = (runs.Min(run => run.QuietAnswered), runs[^1].Resident - runs[0].Resident);
        foreach (var run in runs)
        {
            Report.Figure(
                $"Top {run.Top.Rate:N0}/s at {run.Top.ServerCpu:N1} µs",
                $"{run.Useful:N0}/s useful at {run.Cpu:N1} µs of CPU; {run.Read:P0} of the flood read; median wait "
                + $"{run.FloodWait:N0} ms, the quiet device's {run.QuietWait:N1} ms; {Report.Megabytes(run.Resident)}");
        }

        report.Target("above 80%", $"the useful rate is {share:P0} of the top", share > 0.8);
        report.Target("99% in every run", $"the quiet device got {answered:P1} of its answers in time", answered >= 0.99);
        report.Target("under 64 MB", $"memory grew by {Report.Megabytes(growth)} after the first flood", growth < 64e6);
    }

    private static async Task<Run> FloodAsync(LimenServer server, Campus campus, Sample top, double seconds)
    {
        const string Received = "limen_radius_received_total";
        var (sent, quietSent) = ((int)(3 * top.Rate * seconds), (int)(QuietRate * seconds));
        var flood = new PacedLoad(server.Radius.Authentication, campus.LogIn(sent), 3 * top.Rate)
        {
            SourcePorts = 256,
            Floods = true,
        };
        var quiet = new PacedLoad(server.Radius.Authentication, campus.LogIn(quietSent), QuietRate)
        {
            Source = QuietDevice,
            SourcePorts = 4,
        };
        var before = await server.Api.MetricAsync(Received);
        GC.Collect();
        var cpu = server.Process.CpuTime;
        var waits = await Task.WhenAll(flood.RunAsync(), quiet.RunAsync());

        // The answers that came after the flood had ended took their time too.
        var elapsed = seconds + (waits[0].LastOrDefault() / 1000);
        return new(
            top,
            waits.Sum(Timely) / elapsed,
            (server.Process.CpuTime - cpu).TotalMicroseconds / waits.Sum(Timely),
            (await server.Api.MetricAsync(Received) - before) / (sent + quietSent),
            Median(waits[0]),
            Median(waits[1]),
            (double)Timely(waits[1]) / quietSent,
            server.Process.ResidentBytes);
    }

    private static int Timely(List<double> waits) => waits.Count(wait => wait <= TimelyMilliseconds);

    private static double Median(List<double> values) => values.Order().Skip(values.Count / 2).FirstOrDefault(double.NaN);

    private sealed record Run(
        Sample Top, double Useful, double Cpu, double Read, double FloodWait, double QuietWait, double QuietAnswered,
        long Resident);
}
