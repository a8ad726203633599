using Limen.Core.Administrators;
using Limen.Core.Policy;
using Limen.Core.Sessions;
using Limen.Web.Tests.Ers;

namespace Limen.Web.Tests.PolicyApi;

public sealed class AncTests : PolicyTest
{
    private const string Address = "198.51.100.23";

    private int Assignments => Server.Config.Current.All<AncAssignment>().Count;

    [Theory]
    [InlineData("'QUARANTINE'", CoaAction.Reauthenticate)]
    [InlineData("'RE_AUTHENTICATE','PORT_BOUNCE'", CoaAction.BouncePort)]
    [InlineData("'PORTBOUNCE','SHUTDOWN'", CoaAction.ShutDownPort)]
    public async Task ApplyAndClearSendACoaAndDoNotWaitForIt(string actions, CoaAction expected)
    {
        Connect();
        Server.IsDeviceSilent = true;
        Assert.Equal(
            "P%201", (await ErsAsync("POST", "ancpolicy", 201, $"{{'ErsAncPolicy':{{'name':'P 1','actions':[{actions}]}}}}")).Id);
        await ErsAsync("PUT", "ancendpoint/apply", 204, Body("ipAddress", Address, "P 1"));
        (await ErsAsync("PUT", "ancendpoint/apply", 400, Body("macAddress", Records.Mac, "P 1")))
            .Expect(400, "already associated");
        Assert.Equal([Records.Mac], (await GetAsync("ancendpoint?filter=name.EQ.0200.5e10.0001")).Names);
        (await ErsAsync("DELETE", "ancpolicy/P%201", 400)).Expect(400, "still used");

        await ErsAsync("PUT", "ancendpoint/clear", 204, $"{{'ErsAncEndpoint':{{'macAddress':'{Records.Mac}'}}}}");
        (await ErsAsync("PUT", "ancendpoint/clear", 400, Body("macAddress", Records.Mac))).Expect(400, "not associated");
        Assert.Equal([(Records.Mac, expected), (Records.Mac, CoaAction.Reauthenticate)], Server.Coas);
    }

    [Theory]
    [InlineData("macAddress", "nonsense", "Quarantine", "not a MAC")]
    [InlineData("ipAddress", "192.0.2.99", "Quarantine", "No live session")]
    [InlineData("macAddress", Records.Mac, "None", "no ANC policy")]
    [InlineData("macAddress", Records.Mac, "", "[policyName]")]
    [InlineData("other", Records.Mac, "Quarantine", "[macAddress]")]
    public async Task ABadRequestSaysWhy(string key, string value, string policy, string title)
    {
        (await ErsAsync("PUT", "ancendpoint/apply", 400, Body(key, value, policy))).Expect(400, title);
        Assert.Equal(0, Assignments);
    }

    [Fact]
    public async Task XmlAndBulkRequestsApplyToo()
    {
        Connect();
        await ErsAsync("POST", "ancendpoint", 405, "{}");
        (await SendAsync("PUT", "ancendpoint/apply", $"""
            <e:operationAdditionalData xmlns:e="ers.ise.cisco.com"><requestAdditionalAttributes>
            <additionalAttribute name="macAddress" value="{Records.OtherMac}"/>
            <additionalAttribute name="policyName" value="Quarantine"/>
            </requestAdditionalAttributes></e:operationAdditionalData>
            """, Xml)).Expect(204);
        var job = await ErsAsync("PUT", "ancendpoint/bulk/submit", 202, $$"""
            {'operationType':'create',
             'resourcesList':[{'macAddress':'x'},{'macAddress':'{{Records.Mac}}','policyName':'Quarantine'}]}
            """);
        Assert.Equal(
            ["FAIL", "SUCCESS"], Column((await GetAsync($"ancendpoint/bulk/{job.Id}")).Json["resourcesStatus"]!, "status"));
        Assert.Equal((2, 1), (Assignments, Server.Coas.Count));
        await ErsAsync("PUT", "ancendpoint/bulk/submit", 202, $"{{'operationType':'delete','idList':['{Records.Mac}']}}");
        Assert.Equal((1, 2), (Assignments, Server.Coas.Count));
    }

    [Fact]
    public async Task TheOlderCallsReportWhatTheDeviceAnswered()
    {
        const string Success = "<EPS_RESULT><status>Success</status><errorCode>0</errorCode></EPS_RESULT>";
        Connect();
        Server.DeviceAnswer = () => new(false, "no answer");
        Assert.Equal("no answer", (await EpsAsync($"QuarantineByIP_S/{Address}")).Xml.Element("failureMessage")?.Value);
        Assert.Equal("true", (await EpsAsync($"isQuarantineByMAC/{Records.Mac}")).Xml.Element("userData")?.Value);

        Server.DeviceAnswer = () => new(true, "ACK");
        Assert.Equal(Success, (await EpsAsync("QuarantineByMAC_S/02005e100001")).Text);
        Assert.Equal(Success, (await EpsAsync($"UnQuarantineByMAC_S/{Records.Mac}")).Text);
        Assert.Equal("false", (await EpsAsync($"isQuarantineByMAC/{Records.Mac}")).Xml.Element("userData")?.Value);
        Assert.Equal(3, Server.Coas.Count);
        Assert.Equal("Failure", (await EpsAsync("UnQuarantineByIP_S/%01%3C")).Expect(400).Xml.Element("status")?.Value);
    }

    [Fact]
    public async Task TheOlderCallsChangeNothingForReadersOrOtherSites()
    {
        const string Call = $"QuarantineByMAC_S/{Records.Mac}";
        var reader = await LoginAsync(Role.ErsOperator);
        (await EpsAsync($"isQuarantineByMAC/{Records.Mac}", reader)).Expect(200);
        (await EpsAsync(Call, reader)).Expect(403);
        (await EpsAsync(Call, ("Sec-Fetch-Site", "cross-site"))).Expect(403);
        (await EpsAsync(Call, ("Authorization", null))).Expect(401);
        Assert.Equal(0, Assignments);
    }

    private static string Body(string key, string value, string policy = "") =>
        $"{{'OperationAdditionalData':{{'additionalData':[{{'name':'{key}','value':'{value}'}},"
        + $"{{'name':'policyName','value':'{policy}'}}]}}}}";

    private void Connect() => Server.Record(Records.Login(Records.Printer), Records.Accounting(Records.Printer));

    private Task<Reply> EpsAsync(string call, params (string, string?)[] headers) => GetAsync($"/ise/eps/{call}", null, headers);
}
