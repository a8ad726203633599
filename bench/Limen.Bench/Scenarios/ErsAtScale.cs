using System.Diagnostics;
using System.Globalization;
using System.Net.Http.Json;
using System.Text.RegularExpressions;
using Limen.Bench.Measuring;

namespace Limen.Bench.Scenarios;

internal sealed partial class ErsAtScale : IScenario
{
    private const int Few = 10_000;
    private const int Many = 1_000_000;
    private const string Endpoints = "/ers/config/endpoint";

    public string Name => "ers";

    public string Description => $"ERS calls with {Many:N0} endpoints against {Few:N0}";

    public async Task RunAsync(Effort effort, Report report)
    {
        using LimenServer small = new(), large = new();
        await StartAsync(small, Few);
        await StartAsync(large, Many);
        var repeats = 60 * effort.Runs;
        (string Name, Func<HttpClient, int, Task> Call)[] calls =
        [
            ("get by name", (http, i) => http.GetStringAsync($"{Endpoints}/name/{Mac(i * 7919 % Few)}")),
            ("a page by group", (http, i) =>
                http.GetStringAsync($"{Endpoints}?filter=groupId.EQ.{Unknown}&size=100&page={1 + (i % 90)}")),
            ("a page by MAC prefix", (http, i) =>
                http.GetStringAsync($"{Endpoints}?filter=mac.STARTSW.02:00:00:00:{i % 32:X2}&size=100")),
            ("create", async (http, i) =>
                (await http.PostAsJsonAsync(
                    Endpoints, new Dictionary<string, object> { ["ERSEndPoint"] = new { mac = $"06{i:x10}" } }))
                .EnsureSuccessStatusCode()),
        ];
        foreach (var (name, call) in calls)
        {
            var times = await Timing.MediansAsync(repeats, i => call(small.Api.Http, i), i => call(large.Api.Http, i));
            report.Target("at most 2 times", $"{name}: {times[0]:N2} ms and {times[1]:N2} ms, {times[1] / times[0]:N2} times",
                times[1] <= 2 * times[0]);
        }

        var scans = await Timing.MediansAsync(5, i => Scan(small, i), i => Scan(large, i));
        Report.Figure("first page by substring", $"{scans[0]:N2} ms and {scans[1]:N2} ms (a scan; later pages are cached)");

        await WalkAsync(small, Few);
        var (few, many) = (await WalkAsync(small, Few), await WalkAsync(large, Many));
        report.Target("linear, within 2 times", $"walking every page: {few:N2} ms and {many:N2} ms a page", many <= 2 * few);

        await RateAsync(large, "/health/live", effort);
        var (get, health) =
            (await RateAsync(large, $"{Endpoints}/name/{Mac(1)}", effort), await RateAsync(large, "/health/live", effort));
        report.Target(
            "a third", $"authenticated GET {get:N0}/s, /health/live {health:N0}/s: {get / health:P0}", 3 * get >= health);
    }

    private static string Unknown => "aa0e8b20-8bff-11e6-996c-525400b48521";

    private static string Mac(int number) => $"02{number:x10}";

    private static Task<string> Scan(LimenServer server, int round) =>
        server.Api.Http.GetStringAsync($"{Endpoints}?filter=mac.CONTAINS.1F:{round:X2}");

    private static async Task StartAsync(LimenServer server, int endpoints)
    {
        var watch = Stopwatch.StartNew();
        await server.ImportAsync("endpoints", "mac", Enumerable.Range(0, endpoints).Select(Mac));
        Report.Figure($"import of {endpoints:N0}", $"{watch.Elapsed.TotalSeconds:N1} s");
        server.Settings["--enable-ers"] = "true";
        await server.StartAsync();
        server.Api.Http.DefaultRequestHeaders.Add("Accept", "application/json");
    }

    private static async Task<double> WalkAsync(LimenServer server, int endpoints)
    {
        var watch = Stopwatch.StartNew();
        for (var page = 1; page <= endpoints / 100; page++)
        {
            await server.Api.Http.GetByteArrayAsync($"{Endpoints}?size=100&page={page}");
        }

        return watch.Elapsed.TotalMilliseconds / (endpoints / 100);
    }

    private static async Task<double> RateAsync(LimenServer server, string path, Effort effort)
    {
        var output = (await ChildProcess.RunAsync("wrk", [
            "-t1", "-c16", $"-d{Math.Max(3, (int)effort.RunTime.TotalSeconds)}s", "-H", "Accept: application/json",
            "-H", $"Authorization: {server.Api.Http.DefaultRequestHeaders.Authorization}", $"https://{server.Https}{path}"]))
                .Succeeded();
        return output.Contains("Non-2xx", StringComparison.Ordinal)
            ? throw new InvalidOperationException($"Some requests failed:\n{output}")
            : double.Parse(RateLine().Match(output).Groups[1].Value, CultureInfo.InvariantCulture);
    }

    [GeneratedRegex(@"Requests/sec: +([\d.]+)")]
    private static partial Regex RateLine();
}
