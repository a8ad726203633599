using Limen.Bench.Measuring;

namespace Limen.Bench.Scenarios;

internal sealed class Scale : IScenario
{
    private const int Sessions = 250_000;
    private const int Endpoints = 1_000_000;
    private const int Tenth = 10;
    private const long TargetBytes = 600_000_000;

    public string Name => "scale";

    public string Description => $"{Sessions:N0} sessions among {Endpoints:N0} endpoints, against a tenth of both";

    public async Task RunAsync(Effort effort, Report report)
    {
        using LimenServer smallServer = new(), largeServer = new();
        var small = await Contenders.StartLimenAsync(smallServer, Endpoints / Tenth, Sessions / Tenth) with { Name = "A tenth" };
        var large = await Contenders.StartLimenAsync(largeServer, Endpoints, Sessions) with { Name = "Full size" };
        await small.DriveAsync(Sessions / Tenth, window: 128);
        await large.DriveAsync(Sessions, window: 128);
        var (live, filled) = (await largeServer.Api.ActiveCountAsync(), largeServer.Process.PeakResidentBytes);
        report.Target(
            $"under {Report.Megabytes(TargetBytes)}",
            $"{Report.Megabytes(filled)} at the peak, from the start to {live:N0} sessions",
            live == Sessions && filled < TargetBytes);

        foreach (var (name, call) in new (string, Func<Campus, int, string>)[]
        {
            ("Session by MAC", (campus, session) => $"Session/MACAddress/{campus.MacOf(session)}"),
            ("Session by user", (campus, session) => $"Session/UserName/{campus.MacOf(session)}"),
            ("AuthStatus", (campus, session) => $"AuthStatus/MACAddress/{campus.MacOf(session)}/3600/10/All"),
            ("AcctStatus", (campus, session) => $"AcctStatus/MACAddress/{campus.MacOf(session)}/3600"),
            ("ActiveCount", (_, _) => "Session/ActiveCount"),
        })
        {
            var times = await Timing.MediansAsync(
                200 * effort.Runs,
                round => smallServer.Api.GetAsync(call(small.Campus, round * 997)),
                round => largeServer.Api.GetAsync(call(large.Campus, round * 997)));
            report.Target(
                "within 25%",
                $"{name}: {times[0]:N2} ms and {times[1]:N2} ms, {times[1] / times[0]:N2} times",
                times[1] <= 1.25 * times[0]);
        }

        var rates = await Race.RunAsync(effort, small, large);
        report.Target("within 25%", $"RADIUS at full size keeps {rates[1] / rates[0]:P0}", rates[1] >= 0.75 * rates[0]);
        var peak = largeServer.Process.PeakResidentBytes;
        report.Target(
            $"under {Report.Megabytes(TargetBytes)}",
            $"{Report.Megabytes(peak)} at the peak while sessions are replaced at the top rate",
            peak < TargetBytes);
    }
}
