using System.Net;

namespace Limen.EndToEnd.Tests;

public sealed class ClockTests
{
    [Fact]
    public async Task A_wall_clock_that_jumps_a_year_either_way_and_back_harms_nothing()
    {
        using var directory = new TempDirectory();
        using var lab = new FaultLab();
        var server = lab.Server;

        // Only this process sees the jumps, and its monotonic clock is left alone.
        server.Environment["LD_PRELOAD"] = Directory.GetDirectories("/usr/lib")
            .Select(libraries => Path.Combine(libraries, "faketime/libfaketimeMT.so.1")).First(File.Exists);
        server.Environment["FAKETIME_TIMESTAMP_FILE"] = directory.Write("offset", "+0");
        server.Environment["FAKETIME_CACHE_DURATION"] = "1";
        server.Environment["FAKETIME_DONT_FAKE_MONOTONIC"] = "1";
        server.Environment["FAKETIME_FORCE_MONOTONIC_FIX"] = "0";
        await lab.StartAsync();
        await lab.ConnectAsync(100);
        var (before, sessions) = (await ListAsync(), 100);

        foreach (var (offset, health) in new[] { ("+365d", "ahead"), ("+0", "working"), ("-365d", "back"), ("+0", "working") })
        {
            File.Move(directory.Write("next", offset), directory["offset"], overwrite: true);
            Assert.True(await lab.HealthSaysAsync("clock", health));
            await lab.ConnectAsync(100);
            Assert.Equal(HttpStatusCode.Created, await lab.Ers.WriteAsync());
            Assert.Equal(sessions += 100, await server.Api.ActiveCountAsync());
        }

        Assert.Empty(before.Except(await ListAsync()));
        var macs = (await server.Api.ActiveSessionsAsync()).Select(session => session.Text("calling_station_id")!);
        foreach (var mac in macs.Where((_, i) => i % 50 == 0))
        {
            var at = (DateTimeOffset)Assert.Single(await server.Api.AttemptsAsync(mac)).Element("acs_timestamp")!;
            Assert.InRange(at, DateTimeOffset.Now.AddDays(-1), DateTimeOffset.Now.AddDays(1));
        }

        async Task<List<string>> ListAsync() => [.. (await server.Api.ActiveSessionsAsync()).Select(session => $"{session}")];
    }
}
