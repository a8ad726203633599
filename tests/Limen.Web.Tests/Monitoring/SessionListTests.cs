using System.Net;
using System.Xml;
using Limen.Core.Posture;
using Limen.Core.Sessions;
using static Limen.Web.Tests.Support.Records;

namespace Limen.Web.Tests.Monitoring;

public class SessionListTests : ServerTest
{
    [Theory, MemberData(nameof(Prefixes))]
    public async Task The_counters_count_live_sessions(string prefix)
    {
        var api = Api(prefix);
        await Expect(0, 0, 0);
        var verdict = Login(Printer).Verdict with { EndpointProfile = "Printer" };
        Server.Record(
            Login(Printer),
            Login(Endpoint(2)) with { Verdict = verdict },
            Login(Endpoint(3)) with { Verdict = verdict with { Posture = PostureStatus.Compliant } },
            Refusal(Endpoint(4)),
            Accounting(Endpoint(5), AccountingStatus.Stop));
        await Expect(3, 1, 2);

        async Task Expect(params int[] counts)
        {
            foreach (var (name, count) in new[] { "Active", "Posture", "Profiler" }.Zip(counts))
            {
                (await api.CallAsync($"Session/{name}Count", "Count")).Is($"<sessionCount><count>{count}</count></sessionCount>");
            }
        }
    }

    [Theory, MemberData(nameof(Prefixes))]
    public async Task The_lists_are_exact(string prefix)
    {
        var api = Api(prefix);
        var root = api.IsModern ? "activeList" : "activeSessionList";
        string[] calls = ["Session/ActiveList", "Session/AuthList/null/NULL"];
        foreach (var call in calls)
        {
            (await api.CallAsync(call, "ActiveList")).Is($"""<{root} noOfActiveSession="0"/>""");
        }

        Server.Record(Login(Printer), Accounting(Printer));
        foreach (var call in calls)
        {
            (await api.CallAsync(call, "ActiveList")).Is($"""
                <{root} noOfActiveSession="1"><activeSession>
                <user_name>{Mac}</user_name><calling_station_id>{Mac}</calling_station_id>
                <nas_ip_address>192.0.2.10</nas_ip_address><acct_session_id>0000002C</acct_session_id>
                <audit_session_id>{AuditId}</audit_session_id><server>nac1</server>
                <framed_ip_address>198.51.100.23</framed_ip_address>{(api.IsModern ? "<framed_ipv6_address/>" : "")}
                </activeSession></{root}>
                """);
        }
    }

    [Fact]
    public async Task A_session_with_IPv6_and_no_station_keeps_its_shape()
    {
        Server.Record(Login(new()
        {
            Nas = new() { Source = IPAddress.Parse("2001:db8::10") },
            AuditSessionId = "A1",
            FramedIPv6Addresses = [IPAddress.Parse("2001:db8::a"), IPAddress.Parse("2001:db8::b")],
        }));
        (await Api().CallAsync("Session/ActiveList", "ActiveList")).Is("""
            <activeList noOfActiveSession="1"><activeSession><calling_station_id/>
            <nas_ip_address>2001:db8::10</nas_ip_address><nas_ipv6_address>2001:db8::10</nas_ipv6_address>
            <audit_session_id>A1</audit_session_id><server>nac1</server>
            <framed_ipv6_address>
            <ipv6_address>2001:db8::a</ipv6_address><ipv6_address>2001:db8::b</ipv6_address></framed_ipv6_address>
            </activeSession></activeList>
            """);
        Assert.Equal("A1", (await Api().CallAsync("Session/IPAddress/2001:DB8:0::10", "Session"))["audit_session_id"]);
        Assert.Equal("A1", (await Api().CallAsync("Session/EndPointIPAddress/2001%3Adb8%3A%3Ab", "Session"))["audit_session_id"]);
    }

    [Theory, MemberData(nameof(Prefixes))]
    public async Task AuthList_has_inclusive_bounds_in_the_servers_zone(string prefix)
    {
        Server.Time.SetLocalTimeZone(TimeZoneInfo.CreateCustomTimeZone("East", TimeSpan.FromHours(2), "East", "East"));
        Server.Record(Login(Printer));
        Wait(60);
        Server.Record(Login(Endpoint(2)));
        await Expect("2026-03-01%2011:15:02.359/2026-03-01%2011:15:02.359", Mac);
        await Expect("2026-03-01%2011:15:02.360/null", OtherMac);
        await Expect("null/2026-03-01+11:16:02", Mac, OtherMac);
        await Expect("null/2026-03-01T11:15:02.2");
        Assert.Contains("YYYY-MM-DD", await Api(prefix).FailAsync(400, "Session/AuthList/2026-02-30%2000:00:00/null"));

        async Task Expect(string bounds, params string[] stations)
        {
            var answer = await Api(prefix).CallAsync($"Session/AuthList/{bounds}", "ActiveList");
            Assert.Equal(stations, answer.All("calling_station_id"));
            Assert.Equal(stations.Length, (int?)answer.Root.Attribute("noOfActiveSession"));
        }
    }

    [Fact]
    public async Task A_long_list_is_streamed_and_shows_one_moment()
    {
        const int Sessions = 50_000;
        await using var server = await WebServer.StartAsync(new DisklessJournal());
        server.Record([.. Enumerable.Range(1, Sessions).Select(number => Login(Endpoint(number)))]);
        using var response = await server.Http.SendAsync(
            server.Request("GET", $"{WebServer.Modern}Session/ActiveList"), HttpCompletionOption.ResponseHeadersRead);
        server.Record(Login(Endpoint(Sessions + 1)));
        using var reader = XmlReader.Create(await response.Content.ReadAsStreamAsync());
        reader.MoveToContent();
        var (announced, rows) = (reader["noOfActiveSession"], 0);
        while (reader.ReadToFollowing("activeSession"))
        {
            rows++;
        }

        Assert.Equal((true, $"{Sessions}", Sessions), (response.Headers.TransferEncodingChunked, announced, rows));
    }
}
