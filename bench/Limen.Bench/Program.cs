using System.CommandLine;
using Limen.Bench;
using Limen.Bench.Accuracy;
using Limen.Bench.Scenarios;

IScenario[] scenarios =
[
    new DurableSessions(),
    new ResidentMemory(),
    new ActiveListStreaming(),
    new ErsAtScale(),
    new LargePolicy(),
    new WhatIfReplay(),
    new SensorAccounting(),
    new ConsolePages(),
];

var names = new Argument<string[]>("NAME") { Description = "The benchmarks to run; all of them if none is named." };
names.AcceptOnlyFromAmong([.. scenarios.Select(scenario => scenario.Name)]);
var quick = new Option<bool>("--quick") { Description = "Few and short runs: shows that it works, not how fast it is." };
var command = new RootCommand("Measures Limen on loopback. Exits with 1 if a target is missed.") { names, quick };
command.Add(AccuracyCommand.Create());
command.SetAction(async (parsed, _) =>
{
    var chosen = parsed.GetValue(names) ?? [];
    var effort = parsed.GetValue(quick) ? Effort.Quick : Effort.Full;
    var report = new Report();
    Report.DescribeMachine();
    foreach (var scenario in scenarios.Where(scenario => chosen.Length == 0 || chosen.Contains(scenario.Name)))
    {
        Console.WriteLine($"\n{scenario.Name}: {scenario.Description}");
        await scenario.RunAsync(effort, report);
    }

    return report.AllTargetsMet ? 0 : 1;
});
return await command.Parse(args).InvokeAsync();
