using Limen.Bench.Measuring;

namespace Limen.Bench.Scenarios;

internal sealed class ResidentMemory : IScenario
{
    private const int Sessions = 10_000;
    private const long IdleTargetBytes = 120_000_000;
    private const long TargetBytes = 200_000_000;

    public string Name => "memory";

    public string Description => $"resident memory with {Sessions:N0} endpoints, each with a live session";

    public async Task RunAsync(Effort effort, Report report)
    {
        using var server = new LimenServer();
        var limen = await Contenders.StartLimenAsync(server, Sessions);
        await Task.Delay(TimeSpan.FromSeconds(5));
        var idle = server.Process.ResidentBytes;
        report.Target($"under {Report.Megabytes(IdleTargetBytes)}", $"{Report.Megabytes(idle)} idle", idle < IdleTargetBytes);

        await limen.DriveAsync(Sessions, window: 64);
        var listed = (await server.Api.ActiveSessionsAsync()).Count;
        Report.Figure($"With {listed:N0} sessions listed", Report.Megabytes(server.Process.ResidentBytes));

        var peak = server.Process.PeakResidentBytes;
        report.Target(
            $"under {Report.Megabytes(TargetBytes)}",
            $"{Report.Megabytes(peak)} at the peak",
            listed == Sessions && peak < TargetBytes);
    }
}
