using System.Diagnostics;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Limen.Commands;
using Limen.Demo;

namespace Limen.Tests;

public sealed partial class DemoTests
{
    private static readonly TimeSpan Deadline = TimeSpan.FromSeconds(60);

    [Fact]
    public async Task The_printed_curl_lines_show_sessions_and_refusals_and_the_switch_obeys()
    {
        using var limen = new Installation();
        using var stop = new CancellationTokenSource();
        var bannerFile = limen.Write("banner", "");
        await using var output =
            new StreamWriter(new FileStream(bannerFile, FileMode.Open, FileAccess.Write, FileShare.ReadWrite));
        var demo =
            Task.Run(() => CommandLine.RunAsync(["demo", .. Installation.FreePorts], limen.Terminal(output, output), stop.Token));
        string banner;
        try
        {
            banner = await UntilAsync(() => File.ReadAllTextAsync(bannerFile), text => text.Contains("deleted when"));
            var (list, disconnect, laptop, camera) = CurlLine().Matches(banner).Select(line => line.Value).ToList() switch
            {
                [var first, _, var third, var fourth, var fifth] => (first, third, fourth, fifth),
                _ => throw new InvalidOperationException(banner),
            };
            await UntilAsync(() => RunAsync(list), xml => XElement.Parse(xml).Elements().Count() >= 15);
            await UntilAsync(() => RunAsync(laptop), xml => xml.Contains("22040"));
            await UntilAsync(() => RunAsync(camera), xml => xml.Contains("22056"));
            Assert.Contains($"{Roster.Printer}", await RunAsync(list));
            Assert.Matches(@"Console +https://127\.0\.0\.1:\d+/", banner);
            await UntilAsync(() => AskAsync($"Session/MACAddress/{Roster.Printer}"), xml => xml.Contains(">HP-Printer<"));
            await UntilAsync(() => AskAsync($"Session/MACAddress/{Roster.StrandedCamera}"), xml => xml.Contains(">100008 "));
            var times = XElement.Parse(await AskAsync($"AuthStatus/MACAddress/{Roster.Printer}/0/100/All"))
                .Descendants("acs_timestamp").Select(time => (DateTimeOffset)time).ToList();
            Assert.InRange((times.Max() - times.Min()).TotalHours, 23, 27);
            Assert.Contains("<results>true</results>", await RunAsync(disconnect));
            await UntilAsync(() => RunAsync(list), xml => !xml.Contains($"{Roster.Printer}"));

            Task<string> AskAsync(string call) => RunAsync(list.Replace("Session/ActiveList", call));
        }
        finally
        {
            await stop.CancelAsync();
            Assert.Equal(0, await demo.WaitAsync(Deadline));
        }

        Assert.False(Directory.Exists(DataLine().Match(banner).Value is { Length: > 0 } data ? data : "."));
    }

    private static async Task<string> RunAsync(string line)
    {
        using var shell =
            Process.Start(new ProcessStartInfo("sh", ["-c", $"{line} -sS --noproxy '*'"]) { RedirectStandardOutput = true })!;
        return await shell.StandardOutput.ReadToEndAsync();
    }

    private static async Task<string> UntilAsync(Func<Task<string>> read, Func<string, bool> holds)
    {
        for (var clock = Stopwatch.StartNew(); ; await Task.Delay(100))
        {
            var text = await read();
            if (holds(text))
            {
                return text;
            }

            Assert.True(clock.Elapsed < Deadline, text);
        }
    }

    [GeneratedRegex("curl .*")]
    private static partial Regex CurlLine();

    [GeneratedRegex(@"(?<=Data directory +)\S.*")]
    private static partial Regex DataLine();
}
