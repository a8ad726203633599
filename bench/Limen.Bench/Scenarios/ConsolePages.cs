using System.Text.RegularExpressions;
using Limen.Bench.Measuring;

namespace Limen.Bench.Scenarios;

internal sealed partial class ConsolePages : IScenario
{
    private const int FewSessions = 2_500;
    private const int ManySessions = 250_000;

    /// <summary>Each endpoint connects this often, and each time the log gets a login and an accounting record.</summary>
    private const int Rounds = 2;

    private const string Mac = "02:00:00:00:00:07";

    public string Name => "console";

    public string Description =>
        $"The console's pages with {2 * Rounds * ManySessions:N0} log rows and {ManySessions:N0} sessions, against a hundredth";

    public async Task RunAsync(Effort effort, Report report)
    {
        using LimenServer smallServer = new(), largeServer = new();
        using var small = await StartAsync(smallServer, FewSessions);
        using var large = await StartAsync(largeServer, ManySessions);
        (string Small, string Large) attempt = (await LatestAttemptAsync(small), await LatestAttemptAsync(large));
        string[] paths =
        [
            "/", "/start", "/log", "/log?result=failed", $"/log?mac={Mac}", "/log?device=127.0.0.2", "/log?q=no-such-text",
            "/sessions", $"/sessions?q={Mac}", $"/endpoint/{Mac}", "/search?q=10.0.0.7", "/endpoints",
            "/endpoints?q=02:00:00:00:01",
            "/users", "/devices", "/policy", "/profiles", "/reasons", "/system", "/system/audit",
        ];
        foreach (var (few, many) in paths.Select(path => (path, path)).Append(attempt))
        {
            var times = await Timing.MediansAsync(10 * effort.Runs, _ => small.GetStringAsync(few), _ =>
                large.GetStringAsync(many));
            report.Target(
                "at most 3 times",
                $"{many}: {times[0]:N1} ms and {times[1]:N1} ms, {times[1] / times[0]:N2} times",
                times[1] <= 3 * times[0]);
        }
    }

    private static async Task<HttpClient> StartAsync(LimenServer server, int sessions)
    {
        var limen = await Contenders.StartLimenAsync(server, sessions);
        for (var round = 0; round < Rounds; round++)
        {
            await limen.DriveAsync(sessions, window: 128);
        }

        var browser = server.ApiAs("admin", LimenServer.AdminPassword).Http;
        using var form = new FormUrlEncodedContent([new("name", "admin"), new("password", LimenServer.AdminPassword)]);
        (await browser.PostAsync("/signin", form)).EnsureSuccessStatusCode();
        return (await browser.GetStringAsync("/")).Contains("Sign out", StringComparison.Ordinal)
            ? browser
            : throw new InvalidOperationException("The sign-in failed.");
    }

    private static async Task<string> LatestAttemptAsync(HttpClient browser) =>
        AttemptLink().Matches(await browser.GetStringAsync("/log"))[0].Value;

    [GeneratedRegex(@"/log/\d+")]
    private static partial Regex AttemptLink();
}
