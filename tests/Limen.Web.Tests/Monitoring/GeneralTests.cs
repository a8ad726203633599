using System.Diagnostics;
using Limen.Core.Attempts;
using static Limen.Web.Tests.Support.Records;

namespace Limen.Web.Tests.Monitoring;

public class GeneralTests : ServerTest
{
    [Theory, MemberData(nameof(Prefixes))]
    public async Task Version_and_FailureReasons_are_served(string prefix)
    {
        (await Api(prefix).CallAsync("Version", "Version"))
            .Is("""<product name="Limen"><version>3.3.0.430</version><type_of_node>0</type_of_node></product>""");
        var reasons = await Api(prefix).CallAsync("FailureReasons", "FailureReasons");
        Assert.Contains("""<failureReason id="22040"><code>22040 Wrong password</code><cause>The user exists""", reasons.Text);
        Assert.Equal(FailureReasons.All.Select(reason => reason.Resolution), reasons.All("resolution"));
    }

    [Theory, MemberData(nameof(Prefixes))]
    public async Task Paths_are_read_leniently_and_wrong_ones_are_explained(string prefix)
    {
        var api = Api(prefix);
        await api.CheckAsync(await Server.GetAsync($"{prefix.ToUpperInvariant()}session/activecount/"), "Count", 200);
        foreach (var path in new[] { "", "Session", "Nothing", "Version/1", "Session/Delete/All/1", "Schema/Nothing.xsd" })
        {
            await api.FailAsync(404, path);
        }

        Assert.Contains("Session/MACAddress/{mac}", await api.FailAsync(404, "Session/MACAddress/"));
        await api.FailAsync(405, "AuthStatus");
        var response = await Server.Http.SendAsync(Server.Request("POST", $"{prefix}Version"));
        await api.CheckAsync(response, "Error", 405);
        Assert.Equal(["GET"], response.Content.Headers.Allow);
    }

    [Fact]
    public async Task A_clients_text_cannot_make_an_error_read_as_no_session()
    {
        const string Bait = "Session%20data%20is%20not%20available%20is%20NOT%20Available";
        string[] paths =
        [
            $"Session/IPAddress/{Bait}", $"Session/AuthList/{Bait}/null", $"CoA/Reauth/{Bait}/0", $"CoA/Reauth/{Mac}/{Bait}",
            $"AuthStatus/MACAddress/{Mac}/0/0/{Bait}", $"AcctStatus/MACAddress/{Mac}/{Bait}",
        ];
        foreach (var path in paths)
        {
            Assert.Contains("Session data is not-available", await Api().FailAsync(400, path));
        }
    }

    [Fact]
    public async Task Without_storage_the_history_is_a_503_and_live_sessions_still_show()
    {
        await using var server = await WebServer.StartAsync(new DisklessJournal());
        var api = new MonitoringClient(server, WebServer.Modern);
        server.Record(Login(Printer));
        await api.FailAsync(503, $"Session/MACAddress/{OtherMac}");
        await api.FailAsync(503, $"AuthStatus/MACAddress/{Mac}/0/0/All");
        await api.FailAsync(503, $"AcctStatus/MACAddress/{Mac}/0");
        await api.FailAsync(503, "Session/Delete/All", "DELETE");
        Assert.Contains("could not be stored", server.Config.Audit.Latest(new() { Most = 1 })[0].Outcome);
        Assert.Equal("true", (await api.CallAsync($"Session/MACAddress/{Mac}", "Session"))["passed"]);
    }

    [Theory, MemberData(nameof(Prefixes))]
    public async Task Xmllint_accepts_every_kind_of_answer_and_refuses_a_changed_one(string prefix)
    {
        var connection = Printer with { RadiusUserName = "<a&\"b\u0001\uFFFE]]>" };
        Server.Record(Refusal(connection), Login(connection), Accounting(connection));
        (string Schema, string Path)[] calls =
        [
            ("Count", "Session/ActiveCount"), ("ActiveList", "Session/ActiveList"), ("Session", $"Session/MACAddress/{Mac}"),
            ("SessionID", $"Session/Active/SessionID/{AuditId}/0"), ("Version", "Version"), ("FailureReasons", "FailureReasons"),
            ("AuthStatus", $"AuthStatus/MACAddress/{Mac}/0/9/All"), ("AuthStatus", $"AuthStatus/MACAddress/{Mac}/0/9/0"),
            ("AcctStatus", $"AcctStatus/MACAddress/{Mac}/0"), ("CoA", $"CoA/Reauth/{Mac}/0"),
            ("Error", "Session/UserName/%01%3C"),
            ("Delete", "Session/Delete/All"),
        ];
        foreach (var (schema, path) in calls)
        {
            var response = await Server.Http.SendAsync(Server.Request(schema == "Delete" ? "DELETE" : "GET", prefix + path));
            var (xml, xsd) = (await response.Content.ReadAsStringAsync(), await Api(prefix).SchemaAsync(schema));
            Assert.Equal("- validates\n", await XmllintAsync(xsd, xml));
            Assert.EndsWith("fails to validate\n", await XmllintAsync(xsd, xml.Insert(xml.LastIndexOf('<'), "<extra/>")));
        }
    }

    private static async Task<string> XmllintAsync(string xsd, string xml)
    {
        var schema = Path.GetTempFileName();
        try
        {
            await File.WriteAllTextAsync(schema, xsd);
            using var xmllint = Process.Start(new ProcessStartInfo("xmllint", ["--noout", "--nonet", "--schema", schema, "-"])
            {
                RedirectStandardInput = true,
                RedirectStandardError = true,
            })!;
            var verdict = xmllint.StandardError.ReadToEndAsync();
            await xmllint.StandardInput.WriteAsync(xml);
            xmllint.StandardInput.Close();
            await xmllint.WaitForExitAsync();
            return await verdict;
        }
        finally
        {
            File.Delete(schema);
        }
    }
}
