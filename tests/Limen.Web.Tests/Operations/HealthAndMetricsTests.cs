using Limen.Core.Operations;

namespace Limen.Web.Tests.Operations;

public class HealthAndMetricsTests : ServerTest
{
    [Fact]
    public async Task Readiness_follows_the_checks_and_needs_no_login()
    {
        var (status, body) = await AnonymousAsync("/health/ready");
        Assert.Equal(200, status);
        Assert.StartsWith("""{"status":"ready","checks":[{"name":""", body);

        Server.Check = new("radius", false, "port closed");
        (status, body) = await AnonymousAsync("/health/ready");
        Assert.Equal(503, status);
        Assert.EndsWith("""{"name":"radius","healthy":false,"detail":"port closed"}]}""", body);
        Assert.Equal((200, """{"status":"live"}"""), await AnonymousAsync("/health/live"));
    }

    [Fact]
    public async Task Metrics_need_a_login_and_show_present_figures()
    {
        Assert.Equal(401, (await AnonymousAsync("/metrics")).Status);
        await Server.GetAsync($"{WebServer.Modern}Nothing");
        foreach (var count in new[] { 1, 2 })
        {
            Server.Record(Records.Login(Records.Endpoint(count)));
            Server.Figures =
            [
                new("drops_total", "Drops.", MetricKind.Counter, count, ("cause", "a\"b")),
                new("drops_total", "Drops.", MetricKind.Counter, 0, ("cause", "c")),
            ];
            var lines = (await (await Server.GetAsync("/metrics")).Content.ReadAsStringAsync()).Split('\n');
            Assert.Single(lines, "# TYPE drops_total counter");
            Assert.Contains($$"""drops_total{cause="a\"b"} {{count}}""", lines);
            Assert.Contains("""drops_total{cause="c"} 0""", lines);
            Assert.Contains($"limen_sessions_active {count}", lines);
            Assert.Contains("""limen_api_requests_total{api="monitoring",code="404"} 1""", lines);
            Assert.Contains(lines, line => line.StartsWith("process_resident_memory_bytes ", StringComparison.Ordinal));
            Assert.Contains(lines, line => line.StartsWith("process_cpu_seconds_total ", StringComparison.Ordinal));
        }
    }

    private async Task<(int Status, string Body)> AnonymousAsync(string path)
    {
        var response = await Server.GetAsync(path, ("Authorization", null));
        return ((int)response.StatusCode, await response.Content.ReadAsStringAsync());
    }
}
