using System.Diagnostics;
using System.Net;

namespace Limen.Bench.Faults;

internal sealed class BadHttp : IScenario
{
    private const int Sessions = 50_000;
    private const double Rate = 5000;

    public string Name => "http";

    public string Description => $"{Rate:N0} logins a second beside stalled HTTPS clients, and beside a storm of wrong passwords";

    public async Task RunAsync(Effort effort, Report report)
    {
        using var server = new LimenServer { Settings = { ["--enable-ers"] = "true" } };
        var campus = new Campus(Sessions);
        await campus.EnrolAsync(server);
        await server.StartAsync();
        await new LoadGenerator(server.Radius, campus.Connect(Sessions), window: 128).RunAsync();
        await new LoadGenerator(server.Radius, campus.LogIn(Sessions), window: 128).RunAsync();
        await server.Api.ActiveCountAsync();
        await MeasureAsync("Alone");

        await using (var stalled = new BadHttpClients(server))
        {
            await stalled.StallAsync(30, Host(2));
            await stalled.StaySilentAsync(2100, Host(3));
            await MeasureAsync("Stalled clients");
        }

        await using var storm = new BadHttpClients(server);
        Enumerable.Range(10, 8).ToList().ForEach(host => storm.GiveWrongPasswords(8, Host(host)));
        await Eventually.TrueAsync("the storm to begin", () => storm.Answers.ContainsKey("401"));
        await MeasureAsync("Wrong passwords");
        Report.Figure("Their answers", string.Join(", ", storm.Answers.Select(answer => $"{answer.Value:N0} × {answer.Key}")));

        async Task MeasureAsync(string name)
        {
            var count = (int)(Rate * effort.RunTime.TotalSeconds);
            var load = new PacedLoad(server.Radius.Authentication, campus.LogIn(count), Rate);
            var (cpu, clock) = (server.Process.CpuTime, Stopwatch.StartNew());
            var waits = (await load.RunAsync()).Order().ToList();
            var cores = (server.Process.CpuTime - cpu) / clock.Elapsed;

            using var newcomer = server.ApiAs("admin", LimenServer.AdminPassword);
            clock.Restart();
            var sessions = await newcomer.ActiveCountAsync();
            var p99 = waits.Skip(count * 99 / 100).FirstOrDefault(double.PositiveInfinity);
            Report.Figure(name, $"{cores:N2} cores, {Report.Megabytes(server.Process.ResidentBytes)}; "
                + $"a good client was served in {clock.ElapsedMilliseconds} ms");
            report.Target(
                "all answered, p99 under 100 ms, all sessions live",
                $"{waits.Count:N0} of {count:N0} answered, p99 {p99:N1} ms, {sessions:N0} sessions",
                waits.Count == count && p99 < 100 && sessions == Sessions);
        }
    }

    private static IPAddress Host(int number) => new([127, 0, 0, (byte)number]);
}
