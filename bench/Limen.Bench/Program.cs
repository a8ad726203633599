using System.CommandLine;
using Limen.Bench;
using Limen.Bench.Accuracy;
using Limen.Bench.Faults;
using Limen.Bench.Scenarios;

IScenario[] scenarios =
[
    new DurableSessions(),
    new OnPostgres(),
    new LoggedLogins(),
    new Scale(),
    new ResidentMemory(),
    new ActiveListStreaming(),
    new StartToFirstAccept(),
    new EapHandshakes(),
    new ErsAtScale(),
    new LargePolicy(),
    new WhatIfReplay(),
    new SensorAccounting(),
    new ConsolePages(),
    new Soak(),
];

IScenario[] faults = [new Kills(), new Overload(), new BadHttp(), new Failover(), new Fuzzing()];

var command = Offer(new RootCommand("Measures Limen on loopback. Exits with 1 if a target is missed."), scenarios);
command.Add(Offer(new("faults", "Mistreats Limen on loopback. Exits with 1 if a promise is broken."), faults));
command.Add(AccuracyCommand.Create());
return await command.Parse(args).InvokeAsync();

static Command Offer(Command command, IScenario[] scenarios)
{
    var names = new Argument<string[]>("NAME") { Description = "The scenarios to run; all of them if none is named." };
    names.AcceptOnlyFromAmong([.. scenarios.Select(scenario => scenario.Name)]);
    var quick = new Option<bool>("--quick") { Description = "Few and short runs: shows that it works, not how fast it is." };
    command.Add(names);
    command.Add(quick);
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
    return command;
}
