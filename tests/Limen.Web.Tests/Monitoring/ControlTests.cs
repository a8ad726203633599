using Limen.Core.Sessions;
using static Limen.Web.Tests.Support.Records;

namespace Limen.Web.Tests.Monitoring;

public class ControlTests : ServerTest
{
    [Theory, MemberData(nameof(Prefixes))]
    public async Task Each_form_of_CoA_reaches_the_sessions_device(string prefix)
    {
        Server.Record(Login(Printer), Login(Endpoint(2)));
        (string Path, CoaAction Action)[] calls =
        [
            ($"Reauth/nac1/{Mac}/0", CoaAction.Reauthenticate),
            ($"Reauth/{Mac}/1", CoaAction.ReauthenticateLast),
            ($"Reauth/{Mac}/1/192.0.2.11", CoaAction.ReauthenticateLast),
            ("Reauth/02005e100002/0200.5e10.0001/2/", CoaAction.ReauthenticateRerun),
            ($"Disconnect/null/{Mac}/0/null/null", CoaAction.Disconnect),
            ($"Disconnect/192.0.2.1/{Mac}/1/192.0.2.10/anything", CoaAction.BouncePort),
            ($"Disconnect/nac1/{Mac}/2/0.0.0.0", CoaAction.ShutDownPort),
        ];
        foreach (var (path, action) in calls)
        {
            var requestType = path.Split('/')[0].ToLowerInvariant();
            foreach (var method in new[] { "GET", "PUT" })
            {
                (await Api(prefix).CallAsync($"CoA/{path}", "CoA", method))
                    .Is($"""<remoteCoA requestType="{requestType}"><results>true</results></remoteCoA>""");
                Assert.Equal((Mac, action), Assert.Single(Server.Coas));
                Server.Coas.Clear();
            }
        }

        Assert.Equal(("admin", "127.0.0.1", "coa port shutdown", Mac, "done"), LastAudit());
        Server.DeviceAnswer = () => new(false, "The device did not answer.");
        Assert.Equal("false", (await Api(prefix).CallAsync($"CoA/Reauth/nac1/{Mac}/0", "CoA"))["results"]);
        Assert.Equal(("admin", "127.0.0.1", "coa reauth", Mac, "The device did not answer."), LastAudit());
    }

    [Theory, MemberData(nameof(Prefixes))]
    public async Task A_CoA_that_is_wrong_sends_nothing(string prefix)
    {
        var api = Api(prefix);
        Server.Record(Login(Printer));
        foreach (var call in new[] { "CoA/Reauth", "CoA/Disconnect" })
        {
            var answer = await api.CallAsync($"{call}/nac1/{OtherMac}/0", "Error", status: 400);
            Assert.Equal(("CoAResult", "CLIENT_ERROR"), (answer["resource-type"], answer["status"]));
            Assert.StartsWith($"No NAS_IP_ADDRESS is known for {OtherMac}", answer["internal-error-info"]);
            Assert.StartsWith("No NAS_IP_ADDRESS", await api.FailAsync(400, $"{call}/nac1/{Mac}/0/192.0.2.99"));
            string[] mistakes = [$"nac1/{Mac}/3", $"nac1/{Mac}/last", $"nac1/{Mac}", $"{Mac}/9", $"nac1/{Mac}/0/switch1"];
            foreach (var arguments in mistakes)
            {
                await api.FailAsync(400, $"{call}/{arguments}");
            }

            await api.FailAsync(405, $"{call}/nac1/{Mac}/0", "POST");
            Assert.Equal(
                405, (int)(await Server.Http.SendAsync(Server.Request("HEAD", $"{prefix}{call}/nac1/{Mac}/0"))).StatusCode);
        }

        Assert.Empty(Server.Coas);
    }

    [Fact]
    public async Task A_fault_is_logged_and_audited_and_does_not_look_like_no_session()
    {
        Server.Record(Login(Printer));
        Server.DeviceAnswer = () => throw new InvalidOperationException("inner detail");
        Assert.DoesNotContain("inner detail", await Api().FailAsync(500, $"CoA/Reauth/{Mac}/0"));
        Assert.Contains(Server.Log.Lines, line => line.Contains("inner detail"));
        Assert.Equal("failed", LastAudit().Outcome);
    }

    [Theory, MemberData(nameof(Prefixes))]
    public async Task Deletes_drop_sessions_and_keep_the_history(string prefix)
    {
        var api = Api(prefix);
        var root = api.IsModern ? "mnt-rest-result" : "mnt-request-result";
        Server.Record([.. Enumerable.Range(1, 4).Select(number => Login(Endpoint(number)))]);
        (string Path, string Target, string Deleted, int Left)[] deletes =
        [
            ("MACAddress/02-00-5e-10-00-01", Mac, "1 live session", 3),
            ("SessionID/AUDIT2", "AUDIT2", "1 live session", 2),
            ("SessionID/unknown", "unknown", "0 live sessions", 2),
            ("All", "all", "2 live sessions", 0),
        ];
        foreach (var (path, target, deleted, left) in deletes)
        {
            await api.FailAsync(405, $"Session/Delete/{path}");
            (await api.CallAsync($"Session/Delete/{path}", "Delete", "DELETE")).Is($"""
                <{root}><http-code>200</http-code><cpm-code>52092</cpm-code><description>Deleted {deleted}.</description>
                <module-name>MnT</module-name><internal-error-info/><requested-operation>Not Available</requested-operation>
                <resource-id>1</resource-id><resource-name>MNT_RAD_SESS</resource-name><status>SUCCESSFUL</status></{root}>
                """);
            Assert.Equal(left, Server.Tracker.Counts.Active);
            Assert.Equal(("admin", "127.0.0.1", "session delete", target, "done"), LastAudit());
        }

        await api.CallAsync($"Session/MACAddress/{Mac}", "Error", status: 500);
        Assert.Equal("5200", (await api.CallAsync($"AuthStatus/MACAddress/{Mac}/0/0/All", "AuthStatus"))["message_code"]);
        Assert.Empty(Server.Coas);
    }

    private (string, string, string, string, string Outcome) LastAudit()
    {
        var record = Server.Config.Audit.Latest(new() { Most = 1 })[0];
        return (record.Actor.Name, record.Actor.Source, record.Action, record.Target, record.Outcome);
    }
}
