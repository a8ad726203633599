using Limen.Bench.Measuring;

namespace Limen.Bench.Scenarios;

internal sealed class DurableSessions : IScenario
{
    private const int Endpoints = 100_000;
    private const double TargetRatio = 10;

    public string Name => "durable";

    public string Description => $"MAB and then Accounting-Start for {Endpoints:N0} endpoints, everything stored";

    public async Task RunAsync(Effort effort, Report report)
    {
        using var limen = new LimenServer();
        using var sqlite = new FreeRadius();
        var rates = await Race.RunAsync(
            effort,
            await Contenders.StartLimenAsync(limen, Endpoints),
            await Contenders.StartSqliteFreeRadiusAsync(sqlite, Endpoints));
        var ratio = rates[0] / rates[1];
        report.Target($"{TargetRatio} times", $"{ratio:N1} times the rate of FreeRADIUS with SQLite", ratio >= TargetRatio);
    }
}
