using System.Diagnostics;

namespace Limen.Bench.Faults;

internal sealed class Fuzzing : IScenario
{
    public string Name => "fuzz";

    public string Description => "coverage-guided fuzzing of the parsers, by bench/fuzz";

    public async Task RunAsync(Effort effort, Report report)
    {
        var script = Path.GetFullPath(Path.Combine(AppContext.BaseDirectory, "../../../../bench/fuzz"));
        using var fuzz = Process.Start(script, effort == Effort.Quick ? ["--seconds", "10"] : Array.Empty<string>());
        await fuzz.WaitForExitAsync();
        report.Target("no finding", $"bench/fuzz exited with {fuzz.ExitCode}", fuzz.ExitCode == 0);
    }
}
