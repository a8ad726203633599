using System.Globalization;
using System.Text;
using Limen.Web.Monitoring;
using Limen.Web.Monitoring.Requests;
using Limen.Web.Security;
using static Limen.Web.Tests.Support.Records;

namespace Limen.Web.Tests.Monitoring;

public class PropertyTests : ServerTest
{
    private static readonly (string Sent, string Shown)[] Pieces =
    [
        .. new[] { "<", ">", "&", "\"", "'", "]]>", "&amp;", "\t", "\r\n", "é", "😀", "\u0085",
            ":!:", ":!", ",", "\\", "Protocol=x" }
            .Select(text => (text, text)),
        ("\0", "\uFFFD"), ("\u001B", "\uFFFD"), ("\uFFFE", "\uFFFD"), ("\uFFFF", "\uFFFD"),
        ("\uD800x", "\uFFFDx"), ("x\uDC00", "x\uFFFD"),
    ];

    private readonly Random _random = new(2865);

    [Theory, MemberData(nameof(Prefixes))]
    public async Task Any_text_comes_back_as_well_formed_text(string prefix)
    {
        var api = Api(prefix);
        for (var round = 0; round < 40; round++)
        {
            var pieces = _random.GetItems(Pieces, _random.Next(1, 20));
            var (sent, shown) =
                ($"u{string.Concat(pieces.Select(p => p.Sent))}", $"u{string.Concat(pieces.Select(p => p.Shown))}");
            var connection = Endpoint(round, sent) with { NasPortId = sent, CalledStationId = sent };
            Server.Record(Login(connection));
            Assert.Equal(shown, (await api.CallAsync("Session/ActiveList", "ActiveList")).All("user_name")[^1]);

            var session = await api.CallAsync($"Session/MACAddress/{connection.Station}", "Session");
            var pairs = api.IsModern
                ? session["other_attr_string"]!.Split(":!:")
                : session["other_attributes"]!.Replace("\\,", "").Split(',');
            Assert.Equal((shown, api.IsModern ? 18 : 17), (session["nas_port_id"], pairs.Length));

            // Kestrel refuses a NUL in a path.
            var history = await api.CallAsync(
                $"AuthStatus/MACAddress/{Uri.EscapeDataString(sent.Replace('\0', '\u0001'))}/0/0/All", "AuthStatus");
            Assert.Equal(shown, (string?)history.Root.Elements().Single().Attribute("key"));
        }
    }

    [Fact]
    public void A_damaged_form_is_read_or_refused_and_nothing_else()
    {
        var form = Encoding.UTF8.GetBytes($"""
            <?xml version="1.0" encoding="UTF-8"?><r xmlns="urn:x"><valueList><value>{Mac}</value></valueList>
            <duration>9</duration></r>
            """);
        Assert.Equal((Mac, 9), (StatusQuery.Parse(form).Stations.Single(), StatusQuery.Parse(form).Seconds));
        ReadOrRefused(() => Assert.InRange(StatusQuery.Parse(Damage(form)).Stations.Count, 1, StatusQuery.MaxValues));
    }

    [Fact]
    public void A_damaged_time_is_read_or_refused_and_nothing_else()
    {
        var zone = TimeZoneInfo.CreateCustomTimeZone("West", TimeSpan.FromHours(-11), "West", "West");
        ReadOrRefused(() =>
        {
            var text = Encoding.Latin1.GetString(Damage("9999-12-31 23:59:59.999"u8.ToArray()));
            var period = Period.Parse(text, text, zone);
            Assert.InRange(period.Last - period.First, 0, TimeSpan.TicksPerSecond - 1);
        });
    }

    [Fact]
    public void A_time_lies_within_its_own_spelling()
    {
        for (var round = 0; round < 2000; round++)
        {
            var time = new DateTime(_random.NextInt64(DateTime.MaxValue.Ticks));
            var text = time.ToString(
                $"yyyy-MM-dd HH:mm:ss.{new string('f', _random.Next(8))}".TrimEnd('.'), CultureInfo.InvariantCulture);
            Assert.True(Period.Parse(text, text, TimeZoneInfo.Utc).Contains(time), text);
        }
    }

    [Fact]
    public void A_repeated_hour_is_covered_both_times()
    {
        var period = Period.Parse(
            "2026-10-25 02:30:00", "2026-10-25 02:30:00", TimeZoneInfo.FindSystemTimeZoneById("Europe/Berlin"));
        Assert.True(period.Contains(new(2026, 10, 25, 0, 30, 0)) && period.Contains(new(2026, 10, 25, 1, 30, 0)));
    }

    [Fact]
    public void Damaged_credentials_never_throw_and_never_put_a_colon_in_the_name()
    {
        var header = Encoding.ASCII.GetBytes(WebServer.Basic("user1", "pass:word"));
        Assert.Equal(("user1", "pass:word"), BasicCredentials.Parse(Encoding.ASCII.GetString(header)));
        for (var round = 0; round < 3000; round++)
        {
            Assert.DoesNotContain(':', BasicCredentials.Parse(Encoding.Latin1.GetString(Damage(header)))?.Name ?? "");
        }
    }

    private static void ReadOrRefused(Action parse)
    {
        var failures = Enumerable.Range(0, 3000).Select(_ => Record.Exception(parse)).ToList();
        Assert.All(failures.OfType<Exception>(), failure => Assert.IsType<CallFailedException>(failure));
        Assert.InRange(failures.Count(failure => failure is null), 1, failures.Count - 1);
    }

    private byte[] Damage(byte[] original)
    {
        var bytes = original.ToList();
        for (var edits = _random.Next(1, 4); edits > 0; edits--)
        {
            var at = _random.Next(bytes.Count);
            bytes.RemoveRange(at, _random.Next(2));
            bytes.InsertRange(at, _random.GetItems([.. original, (byte)_random.Next(256), (byte)0], _random.Next(3)));
        }

        return [.. bytes];
    }
}
