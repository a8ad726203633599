using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using Limen.Bench.Measuring;

namespace Limen.Bench.Scenarios;

internal sealed partial class WhatIfReplay : IScenario
{
    private const int Endpoints = 100_000;

    public string Name => "replay";

    public string Description => "What-if replay of a change that concerns every login, against the live MAB that it replays";

    public async Task RunAsync(Effort effort, Report report)
    {
        using var server = new LimenServer();
        using var files = new TempDirectory();
        var campus = new Campus(Endpoints);
        await campus.EnrolAsync(server);
        await server.StartAsync();
        var live = (await Race.RunAsync(effort, new Contender("live MAB", server.Process, server.Radius, campus.LogIn)))[0];

        var file = files.Write(
            "policy.yaml", ["globalExceptions:", "  - {name: All, condition: Wired_MAB, profiles: DenyAccess}"]);
        var (_, withoutReplay) = await PlanAsync(server, file);
        var (plan, withReplay) = await PlanAsync(server, file, "--replay", "1d");
        var logins = long.Parse(Losses().Match(plan).Groups[1].Value, NumberStyles.AllowThousands, CultureInfo.InvariantCulture);
        var rate = logins / (withReplay - withoutReplay).TotalSeconds;
        Report.Figure("replay", $"{rate:N0} logins/s, each read from the log and decided twice; {logins:N0} in all");
        report.Target("1×", $"replay makes {2 * rate / live:N1}× as many decisions a second as live MAB", 2 * rate >= live);
    }

    private static async Task<(string Output, TimeSpan Elapsed)> PlanAsync(LimenServer server, params string[] arguments)
    {
        var began = Stopwatch.GetTimestamp();
        var output = await server.RunAsync(["config", "plan", .. arguments]);
        return (output, Stopwatch.GetElapsedTime(began));
    }

    [GeneratedRegex(@"Would lose access: ([\d,]+)")]
    private static partial Regex Losses();
}
