using System.Net;
using System.Text;
using Limen.Commands;
using Limen.Core;
using Limen.Hosting;
using Limen.Settings;
using Limen.Text;

namespace Limen.Tests;

public sealed class SettingsTests : IDisposable
{
    private readonly Installation _limen = new();

    [Fact]
    public void A_flag_beats_a_variable_which_beats_the_file_which_beats_the_default()
    {
        _limen.Write("data/limen.json", """{ "https-port": 1, "auth-port": 1, "acct-port": 1 }""");
        (_limen.Variables["LIMEN_HTTPS_PORT"], _limen.Variables["LIMEN_AUTH_PORT"], _limen.Variables["LIMEN_ACCT_PORT"]) =
            ("2", "2", "");
        var settings = Resolve("--https-port", "3");
        Assert.Equal(
            [3, 2, 1, 9060],
            new[] { settings.Get(Known.HttpsPort), settings.Get(Known.AuthPort), settings.Get(Known.AcctPort),
                settings.Get(Known.ErsPort) });
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    public void The_file_may_have_a_byte_order_mark_comments_and_lists(string encoding)
    {
        var file = _limen.Write(
            "a.json", "// note\n{ \"bind\": [\"::1\", \"127.0.0.1\"], \"enable-ers\": true, }", Encoding.GetEncoding(encoding));
        var settings = Resolve("--settings", file);
        Assert.Equal([IPAddress.IPv6Loopback, IPAddress.Loopback], settings.Get(Known.Bind));
        Assert.True(settings.Get(Known.EnableErs));
    }

    [Fact]
    public void A_switch_needs_no_value_and_a_list_may_be_repeated()
    {
        var settings = Resolve("--enable-ers", "--bind", "::1", "--bind", "127.0.0.1,127.0.0.2");
        Assert.True(settings.Get(Known.EnableErs));
        Assert.Equal(3, settings.Get(Known.Bind).Length);
    }

    [Fact]
    public void Every_mistake_is_reported_with_its_source()
    {
        _limen.Write("data/limen.json", """{ "httpsPort": 1, "log-level": "loud", "ers-port": [1] }""");
        _limen.Variables["LIMEN_BIND"] = "10.1";
        var message =
            Assert.Throws<OperatorException>(() => Resolve("--auth-port", "70000", "--database", "postgres://u:hush@db")).Message;
        Assert.Contains("--auth-port: '70000' is not a port", message);
        Assert.Contains("--database: it must be sqlite or postgresql://", message);
        Assert.Contains("LIMEN_BIND: '10.1' is not", message);
        Assert.Contains("limen.json: there is no setting 'httpsPort'. It is spelled 'https-port'", message);
        Assert.Contains("limen.json: log-level: 'loud'", message);
        Assert.Contains("limen.json: ers-port: it takes a single value", message);
        Assert.DoesNotContain("hush", message);
    }

    [Theory]
    [InlineData("{\n\"a\" 1}", "line 2")]
    [InlineData("[]", "must hold a JSON object")]
    [InlineData("{\"node-name\": \"\\ud800\"}", "not JSON")]
    public void A_file_that_is_no_JSON_object_is_refused(string text, string expected)
    {
        _limen.Write("data/limen.json", text);
        Assert.Contains(expected, Assert.Throws<OperatorException>(() => Resolve()).Message);
    }

    [Theory]
    [InlineData("90s", 90)]
    [InlineData("15m", 900)]
    [InlineData("1H", 3600)]
    [InlineData("5d", 432_000)]
    public void Durations_are_a_number_and_a_unit(string text, int seconds) =>
        Assert.Equal(seconds, Values.Duration(text).TotalSeconds);

    [Theory]
    [InlineData("60")]
    [InlineData("0s")]
    [InlineData("-1h")]
    [InlineData("1.5h")]
    [InlineData("999999999999d")]
    public void Other_durations_are_refused(string text) => Assert.Throws<FormatException>(() => Values.Duration(text));

    [Fact]
    public void A_given_RADIUS_port_replaces_both_defaults_and_the_legacy_one_is_optional()
    {
        var options = Ports.ForRadius(Resolve("--auth-port", "11812"), [IPAddress.Loopback]);
        Assert.Equal([(11812, false)], options.Authentication.Select(port => (port.EndPoint.Port, port.Optional)));
        Assert.Equal([(1813, false), (1646, true)], options.Accounting.Select(port => (port.EndPoint.Port, port.Optional)));
    }

    [Fact]
    public void The_manual_lists_every_setting()
    {
        var manual = File.ReadAllText(Path.Combine(ArchitectureTests.Root, "docs/settings.md"));
        Assert.All(Known.All, setting => Assert.Contains($"| `{setting.Name}` |", manual));
    }

    public void Dispose() => _limen.Dispose();

    private SettingValues Resolve(params string[] flags) => SettingFlags.Resolve(
        CommandLine.Build().Parse(["serve", "--data", _limen.Data, .. flags]), _limen.Terminal(TextWriter.Null, TextWriter.Null));
}
