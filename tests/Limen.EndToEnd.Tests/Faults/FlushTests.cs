using System.Net;
using System.Text.RegularExpressions;

namespace Limen.EndToEnd.Tests;

public sealed partial class FlushTests
{
    [Fact]
    public async Task The_write_and_then_the_flush_precede_each_acknowledgement()
    {
        using var directory = new TempDirectory();
        using var lab = new FaultLab(endpoints: 1);
        using var device = new RawClient(IPAddress.Loopback);

        // Each flush is held up, so that an answer that did not wait for it would overtake it.
        lab.Server.Wrapper =
        [
            "strace", "--daemonize", "--follow-forks", "--seccomp-bpf", "--decode-fds=all", "--string-limit=70000",
            "--trace=pwrite64,fsync,fdatasync,sendmmsg,sendmsg,sendto", "--inject=fsync,fdatasync:delay_enter=50ms",
            "--output", directory["trace"],
        ];
        await lab.StartAsync();

        // The handshake is over before the accounting, so the first TCP data after that is the answer to the write.
        await lab.Server.Api.StatusOfAsync("/health/live");
        await device.ExchangeAsync(FaultLab.Start("accounting-marker"), lab.Server.Radius.Accounting);
        Assert.Equal(HttpStatusCode.Created, await lab.Ers.WriteAsync("api-marker"));
        await lab.Server.Process.TerminateAsync();

        var trace = (await File.ReadAllLinesAsync(directory["trace"])).ToList();
        var response = trace.FindIndex(line => Send().Match(line).Groups["protocol"].Value == "UDP");
        var answer = trace.FindIndex(response + 1, line => Send().Match(line).Groups["protocol"].Value == "TCP");
        AssertFlushedBefore(response, trace, "monitoring.db-wal>", "accounting-marker");
        AssertFlushedBefore(answer, trace, "config.db-wal>", "api-marker");
    }

    private static void AssertFlushedBefore(int answer, List<string> trace, string file, string marker)
    {
        Assert.True(answer > 0, "The answer is not in the trace.");
        var before = trace[..answer];
        var write = before.FindIndex(line => line.Contains("pwrite64(") && line.Contains(file) && line.Contains(marker));
        Assert.True(write >= 0, $"'{marker}' was not written before the answer.");
        var flush = before.FindIndex(write, line => line.Contains("sync(") && line.Contains(file));
        Assert.True(flush >= 0, $"No flush began between the write of '{marker}' and the answer.");

        // A call that others interrupt ends on the next line of its thread.
        var thread = before[flush].Split(' ')[0] + " ";
        var end = before.Skip(flush)
            .FirstOrDefault(line => line.StartsWith(thread, StringComparison.Ordinal) && !line.Contains("<unfinished"));
        Assert.Matches(@"\) += 0", end ?? "the flush had not ended");
    }

    [GeneratedRegex(@"^\d+ +send\w+\(\d+<(?<protocol>TCP|UDP)")]
    private static partial Regex Send();
}
