using System.Diagnostics;
using System.Xml;
using Limen.Bench.Measuring;

namespace Limen.Bench.Scenarios;

internal sealed class ActiveListStreaming : IScenario
{
    private const int Sessions = 250_000;
    private const long LogBytes = 64 << 20;
    private const string Call = LimenApi.Monitoring + "Session/ActiveList";

    public string Name => "active-list";

    public string Description => $"ActiveList of {Sessions:N0} sessions over HTTPS";

    public async Task RunAsync(Effort effort, Report report)
    {
        using var server = new LimenServer();
        var limen = await Contenders.StartLimenAsync(server, Sessions);
        await server.Api.ActiveSessionsAsync();
        await limen.DriveAsync(Sessions, window: 128);

        // Growth counts from before the first long answer, since a server that buffers would use that memory again later.
        var before = server.Process.ResidentBytes;
        List<Download> downloads = [];
        for (var run = 0; run < effort.Runs; run++)
        {
            downloads.Add(await DownloadAsync(server));
        }

        var times = downloads.Select(download => download.Time.TotalSeconds).Order().ToList();
        var (bytes, growth) = (downloads[0].Bytes, downloads.Max(download => download.PeakResident) - before);
        var rows = await CountRowsAsync(server);
        Report.Figure("Answer", $"{rows:N0} sessions in {Report.Megabytes(bytes)}");
        Report.Figure("Time", $"{times[times.Count / 2]:N2} s ({times[0]:N2} to {times[^1]:N2})");
        Report.Figure("Resident memory before", Report.Megabytes(before));
        report.Target(
            "under half the answer's size", $"memory grew by {Report.Megabytes(growth)}", rows == Sessions && growth < bytes / 2);
        await RaceAgainstDownloadsAsync(server, limen, effort, report);
    }

    private static async Task RaceAgainstDownloadsAsync(LimenServer server, Contender limen, Effort effort, Report report)
    {
        var (log, largestLog, downloads) = (Path.Combine(server.DataDirectory, "monitoring.db-wal"), 0L, 0);
        var rates = await Race.RunAsync(effort, limen with { Name = "RADIUS alone" }, limen with
        {
            Name = "RADIUS beside the loop",
            Beside = async stop =>
            {
                for (; !stop.IsCancellationRequested; downloads++)
                {
                    await DownloadAsync(server);
                    largestLog = Math.Max(largestLog, new FileInfo(log).Length);
                }
            },
        });

        report.Target("half", $"RADIUS keeps {rates[1] / rates[0]:P0} beside {downloads} downloads", rates[1] >= rates[0] / 2);
        report.Target(
            $"under {Report.Megabytes(LogBytes)}",
            $"the write-ahead log reached {Report.Megabytes(largestLog)}",
            largestLog < LogBytes);
    }

    private static async Task<Download> DownloadAsync(LimenServer server)
    {
        var clock = Stopwatch.StartNew();
        await using var body = await server.Api.Http.GetStreamAsync(Call);
        var buffer = new byte[1 << 20];
        long bytes = 0, peak = 0;
        for (int count; (count = await body.ReadAtLeastAsync(buffer, buffer.Length, throwOnEndOfStream: false)) > 0;)
        {
            bytes += count;
            peak = Math.Max(peak, server.Process.ResidentBytes);
        }

        return new(bytes, clock.Elapsed, peak);
    }

    // Parsing costs the client more than writing costs the server, so it is left out of the timed downloads.
    private static async Task<int> CountRowsAsync(LimenServer server)
    {
        await using var body = await server.Api.Http.GetStreamAsync(Call);
        using var xml = XmlReader.Create(body);
        var rows = 0;
        while (xml.ReadToFollowing("activeSession"))
        {
            rows++;
        }

        return rows;
    }

    private sealed record Download(long Bytes, TimeSpan Time, long PeakResident);
}
