namespace Limen.Bench.Faults;

internal sealed class Kills : IScenario
{
    private const int Seed = 1;

    private static readonly KillMoment[] Cycle =
        [KillMoment.Load, KillMoment.Checkpoint, KillMoment.Starting, KillMoment.Load, KillMoment.Stopping];

    public string Name => "kill";

    public string Description => "kill -9 at random moments under RADIUS and ERS load, in checkpoints and in the start";

    public async Task RunAsync(Effort effort, Report report)
    {
        var kills = effort == Effort.Quick ? 8 : 100;
        using var drill = new KillDrill(Seed, sessionsPerRound: 15_000);
        await drill.RunAsync(Enumerable.Range(0, kills).Select(round => Cycle[round % Cycle.Length]));
        Report.Figure("Kills", $"{kills} (seed {Seed}), {drill.InterruptedCheckpoints} with a checkpoint unfinished");
        Report.Figure("Acknowledged", $"{drill.AcknowledgedRecords:N0} accounting records, {drill.AcknowledgedWrites:N0} writes");
        drill.Problems.Take(20).ToList().ForEach(problem => Report.Figure("Problem", problem));
        report.Target("nothing lost or damaged", $"{drill.Problems.Count} problems", drill.Problems.Count == 0);
    }
}
