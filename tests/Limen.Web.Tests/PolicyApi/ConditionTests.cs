using System.Text.Json.Nodes;
using Limen.Core.Identities;

namespace Limen.Web.Tests.PolicyApi;

public sealed class ConditionTests : PolicyTest
{
    [Fact]
    public async Task TheLibraryFollowsRenamesAndKeepsWhatIsInUse()
    {
        await ChangeAsync(edit => edit.Put(new UserGroup { Name = "Staff" }));
        var inGroup = Test("User Identity Groups:Staff", "IdentityGroup", "Name");
        var entry = await OkAsync(
            "POST", "condition", $"{{'conditionType':'LibraryConditionOrBlock','name':'a/b c','children':[{inGroup}]}}");
        var reference = $"{{'conditionType':'ConditionReference','isNegate':true,'id':'{entry["id"]}'}}";
        var rule = await OkAsync(
            "POST", "policy-set/global-exception", $"{{'rule':{{'name':'r','condition':{reference}}},'profile':['DenyAccess']}}");
        Assert.Equal("a/b c true", $"{rule["rule"]!["condition"]!["name"]} {rule["rule"]!["condition"]!["isNegate"]}");

        await ChangeAsync(edit => edit.Put(edit.Config.All<UserGroup>().Find("Staff")! with { Name = "Crew" }));
        const string ByName = "condition/condition-by-name/a%2Fb%20c";
        Assert.Equal(["User Identity Groups:Crew"], Column((await OkAsync("GET", ByName))["children"]!, "attributeValue"));
        Assert.Contains("a/b c", Column(await OkAsync("GET", "condition/authorization"), "name"));
        Assert.DoesNotContain("a/b c", Column(await OkAsync("GET", "condition/policyset"), "name"));

        await RefusedAsync("DELETE", ByName, null, "still used");
        await RefusedAsync(
            "PUT",
            ByName,
            $"{{'conditionType':'LibraryConditionAndBlock','name':'x','children':[{reference}]}}",
            "refers to itself");
        (await CallAsync("DELETE", $"policy-set/global-exception/{rule["rule"]!["id"]}")).Expect(200);
        (await CallAsync("DELETE", ByName)).Expect(200);
    }

    [Fact]
    public async Task ATimeConditionReadsBackAsItWasSent()
    {
        var sent = Parse("""
            {'conditionType':'TimeAndDateCondition','name':'Nights','weekDays':['Monday','Sunday'],'weekDaysException':['Friday'],
             'hoursRange':{'startTime':'22:00','endTime':'06:00'},'hoursRangeException':{'startTime':'01:00','endTime':'01:30'},
             'datesRange':{'startDate':'2026-01-01','endDate':'2026-12-31'},'datesRangeException':null}
            """);
        var path = $"time-condition/{(await OkAsync("POST", "time-condition", sent.ToJsonString()))["id"]}";
        var read = Assert.Single((await OkAsync("GET", "time-condition")).AsArray())!;
        Assert.All(sent.AsObject(), field => Assert.True(JsonNode.DeepEquals(field.Value, read[field.Key]), field.Key));
        await RefusedAsync(
            "PUT", path, "{'name':'n','hoursRange':{'startTime':'25:00'},'weekDays':['Mon']}", "hoursRange", "weekDays");
        (await CallAsync("DELETE", path)).Expect(200);
    }

    [Fact]
    public async Task ANetworkConditionBecomesAnAttribute()
    {
        var made = await OkAsync("POST", "network-condition", """
            {'conditionType':'EndstationCondition','name':'Lab','ipAddrList':['192.0.2.0/24'],
             'conditions':[{'macAddrList':['02-00-5e-10-00-01,-ANY-']}]}
            """);
        Assert.Equal("02:00:5E:10:00:01", (string?)made["macAddrList"]![0]);
        Assert.Equal("BOOLEAN", (string?)(await OkAsync("GET", "dictionaries/Network%20Condition/attribute/Lab"))["dataType"]);
        await RefusedAsync(
            "PUT",
            $"network-condition/{made["id"]}",
            "{'conditionType':'DeviceCondition','name':'Lab','ipAddrList':['x'],'deviceList':['s1'],'cliDnisList':['1,2']}",
            "'x'", "'s1'", "CLI and DNIS");
        await RefusedAsync("POST", "network-condition", "{'conditionType':'DevicePortCondition','name':'p'}", "conditionType");
    }

    [Fact]
    public async Task DictionariesAndNamesAreListed()
    {
        Assert.Contains("Normalised Radius", Column(await OkAsync("GET", "dictionaries"), "name"));
        Assert.Contains(
            "Ethernet", Column((await OkAsync("GET", "dictionaries/Radius/attribute/NAS-Port-Type"))["allowedValues"]!, "key"));
        Assert.DoesNotContain("IdentityGroup", Column(await OkAsync("GET", "dictionaries/authentication"), "dictionaryName"));
        Assert.Contains("IdentityGroup", Column(await OkAsync("GET", "dictionaries/authorization"), "dictionaryName"));
        (await CallAsync("GET", "dictionaries/None")).Expect(404);
        Assert.Contains("read-only", (await CallAsync("POST", "dictionaries/Radius/attribute", "{}")).Expect(405).Text);
        foreach (var (list, name) in new[]
        {
            ("identity-stores", "Internal Endpoints"), ("authorization-profiles", "PermitAccess"), ("security-groups", "Guests"),
            ("service-names", "Default Network Access"), ("profiles", "DenyAccess"),
        })
        {
            Assert.Contains(name, Column(JsonNode.Parse((await CallAsync("GET", list)).Expect(200).Text)!, "name"));
        }
    }
}
