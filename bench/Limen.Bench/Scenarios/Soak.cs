using System.Diagnostics;
using Limen.Bench.Measuring;

namespace Limen.Bench.Scenarios;

internal sealed class Soak : IScenario
{
    private const int Sessions = 250_000;
    private const int Endpoints = 1_000_000;
    private const int SessionsPerSecond = 1500;
    private const int Periods = 6;

    public string Name => "soak";

    public string Description => $"{Sessions:N0} sessions replaced at {SessionsPerSecond:N0} a second, with purging";

    public async Task RunAsync(Effort effort, Report report)
    {
        var period = TimeSpan.FromSeconds(effort == Effort.Quick ? 10 : 300);
        using var server = new LimenServer();
        server.Settings["--log-retention"] = $"{period.TotalSeconds / 2}s";
        var limen = await Contenders.StartLimenAsync(server, Endpoints, Sessions);
        await limen.DriveAsync(Sessions, window: 128);

        var peaks = new List<(long Memory, long Disk)>();
        while (peaks.Count < Periods)
        {
            var (memory, disk, sessions) = (0L, 0L, 0);
            using var second = new PeriodicTimer(TimeSpan.FromSeconds(1));
            for (var clock = Stopwatch.StartNew(); clock.Elapsed < period; await second.WaitForNextTickAsync())
            {
                var load = new LoadGenerator(server.Radius, limen.Work(SessionsPerSecond), window: 128);
                await load.RunAsync();
                await server.Api.GetAsync($"Session/MACAddress/{limen.Campus.MacOf(sessions += load.Completed.Count)}");
                memory = Math.Max(memory, server.Process.ResidentBytes);
                disk = Math.Max(disk, new DirectoryInfo(server.DataDirectory).EnumerateFiles().Sum(file => file.Length));
            }

            peaks.Add((memory, disk));
            Report.Figure(
                $"To minute {peaks.Count * period.TotalMinutes:N1}",
                $"{sessions:N0} sessions, at most {Report.Megabytes(memory)} of memory and {Report.Megabytes(disk)} of disk");
        }

        // The first third fills the log and the caches.
        var (middle, last) = (peaks[(Periods / 3)..(2 * Periods / 3)], peaks[(2 * Periods / 3)..]);
        Judge("memory", peak => peak.Memory);
        Judge("disk", peak => peak.Disk);

        void Judge(string what, Func<(long Memory, long Disk), long> size) => report.Target(
            "at most 105%",
            $"{what} in the last third is {(double)last.Max(size) / middle.Max(size):P0} of that in the middle third",
            last.Max(size) <= 1.05 * middle.Max(size));
    }
}
