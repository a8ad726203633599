using System.Text.Json.Nodes;
using Limen.Core.Administrators;

namespace Limen.Web.Tests.PolicyApi;

public sealed class RuleTests : PolicyTest
{
    [Fact]
    public async Task SetsAreRankedWithTheDefaultLast()
    {
        var first = await NewSetAsync("a");
        await NewSetAsync("b");
        await NewSetAsync("c", ",'rank':99");
        Assert.Equal(["b", "a", "c", "Default"], Column(await OkAsync("GET", "policy-set"), "name"));

        var set = await OkAsync("GET", first);
        set["rank"] = 0;
        Assert.Equal(set.ToJsonString(), (await OkAsync("PUT", first, set.ToJsonString())).ToJsonString());
        Assert.Equal(["a", "b", "c", "Default"], Column(await OkAsync("GET", "policy-set"), "name"));
        Assert.Equal("DenyAccess", (string?)(await OkAsync("GET", $"{first}/authorization"))[0]!["profile"]![0]);

        Assert.Equal($"{{\"id\":\"{set["id"]}\"}}", (await CallAsync("DELETE", first)).Expect(200).Text);
        var sets = await OkAsync("GET", "policy-set");
        Assert.Equal(["0", "1", "2"], Column(sets, "rank"));
        (await CallAsync("GET", first)).Expect(404);
        (await CallAsync("GET", $"{first}/authorization")).Expect(404);
        await RefusedAsync("DELETE", $"policy-set/{sets[2]!["id"]}", null, "Attempted to delete default");
        await OkAsync("PUT", $"policy-set/{sets[2]!["id"]}", "{'name':'Default','rank':2,'serviceName':'Default Device Admin'}");
    }

    [Theory]
    [InlineData("authentication", true)]
    [InlineData("authorization", true)]
    [InlineData("exception", false)]
    [InlineData(null, false)]
    public async Task RulesAreInsertedMovedAndDeleted(string? kind, bool hasDefault)
    {
        var list = kind is null ? "policy-set/global-exception" : $"{await NewSetAsync("set")}/{kind}";
        string[] tail = hasDefault ? ["Default"] : [];
        var path = $"{list}/{(await OkAsync("POST", list, Rule("a")))["rule"]!["id"]}";
        await OkAsync("POST", list, Rule("b"));
        await OkAsync("POST", list, Rule("c", ",'rank':7,'state':'monitor'"));
        Assert.EndsWith(path, (string?)(await OkAsync("PUT", path, Rule("kept")))["link"]!["href"]);
        await AssertOrderAsync("b", "kept", "c");

        await OkAsync("PUT", path, Rule("moved", ",'rank':2"));
        await AssertOrderAsync("b", "c", "moved");
        await RefusedAsync("POST", list, Rule("B"), "already exists");
        await RefusedAsync("POST", list, Rule("d", ",'default':true"), "made a default");

        (await CallAsync("DELETE", path)).Expect(200);
        (await CallAsync("PUT", path, Rule("gone"))).Expect(404);
        Assert.Equal(["enabled", "monitor"], Column(await OkAsync("GET", list), "state")[..2]);

        async Task AssertOrderAsync(params string[] names) =>
            Assert.Equal(names.Concat(tail), Column(await OkAsync("GET", list), "name").AsEnumerable());
    }

    [Fact]
    public async Task OnlyTheResultOfADefaultRuleChanges()
    {
        var list = $"{await NewSetAsync("set")}/authorization";
        await OkAsync("POST", list, Rule("a"));
        var path = $"{list}/{Column(await OkAsync("GET", list), "id")[1]}";
        foreach (var rule in new[] { "'name':'Other'", "'name':'Default','rank':0", "'name':'Default','state':'disabled'" })
        {
            await RefusedAsync("PUT", path, $"{{'rule':{{{rule}}},'profile':['PermitAccess']}}", "the default cannot");
        }

        await RefusedAsync("PUT", path, Rule("Default"), "the default cannot");
        await RefusedAsync("DELETE", path, null, "Attempted to delete default");
        var changed = await OkAsync("PUT", path, "{'rule':{'name':'Default','rank':1},'securityGroup':'Guests'}");
        Assert.Equal((true, "Guests"), ((bool)changed["rule"]!["default"]!, (string?)changed["securityGroup"]));
    }

    [Fact]
    public async Task ARefusalNamesEveryMistakeAndChangesNothing()
    {
        var list = $"{await NewSetAsync("set")}/authorization";
        var before = Server.Config.Current;
        await RefusedAsync(
            "POST",
            list,
            $"{{'rule':{{'name':'a/b','state':'on','condition':{{'conditionType':'ConditionOrBlock','children':[7,"
                + $"{Test("x", "Nowhere")},{Test("Nobody", "IdentityGroup", "Name")}]}}}},"
                + "'profile':['P1'],'securityGroup':'G1'}",
            "rule.state", "children[0]", "'P1'", "'G1'", "only letters", "Nowhere:User-Name", "'Nobody'");
        Assert.Same(before, Server.Config.Current);
    }

    [Fact]
    public async Task TheWriteThatHidesARuleGetsAWarning()
    {
        var list = $"{await NewSetAsync("set")}/authorization";
        Assert.Null((await CallAsync("POST", list, Rule("zoë"))).Expect(201).Header("Warning"));
        var hiding = await CallAsync("POST", list, Rule("zoë").Replace("'name':'zoë'", "'name':'first'"));
        Assert.Contains("zo?: it can never match, because 'first'", hiding.Expect(201).Header("Warning"));
        Assert.Null((await CallAsync("POST", list, Rule("other"))).Expect(201).Header("Warning"));
    }

    [Fact]
    public async Task AnOperatorReadsAndDoesNotWrite()
    {
        var login = await LoginAsync(Role.ErsOperator);
        (await SendAsync("GET", $"{Root}policy-set", headers: login)).Expect(200);
        (await SendAsync("POST", $"{Root}policy-set/reset-hitcount", headers: login)).Expect(403);
    }

    [Fact]
    public async Task NoValueInAnyPlaceIsAFaultOfTheServer()
    {
        var set = await NewSetAsync("set");
        var time = "{'conditionType':'TimeAndDateCondition','name':'t','weekDays':['Monday'],"
            + "'datesRange':{'startDate':'2026-01-01','endDate':'2026-02-01'},"
            + "'hoursRange':{'startTime':'8:00','endTime':'17:00'}}";
        var block = $"{{'conditionType':'ConditionAndBlock','name':'b','children':[{Test("a")},{time},"
            + "{'conditionType':'ConditionReference','name':'Wired_MAB'}]}";
        (string List, string Body)[] samples =
        [
            ("policy-set", $"{{'name':'s','rank':0,'serviceName':'Default Network Access','condition':{Test("s")}}}"),
            ($"{set}/authentication", Rule("a")),
            ($"{set}/exception", $"{{'rule':{{'name':'e','condition':{block}}},'profile':['PermitAccess']}}"),
            ("condition", block),
            ("time-condition", time),
            ("network-condition", "{'conditionType':'EndstationCondition','name':'n','macAddrList':['02005e100001']}"),
        ];
        string[] oddities =
            ["null", "''", "'\\u0000é'", "-1", "1e99", "true", "[]", "[null]", "['']", "{}", "[{}]", "'Default'"];
        var random = new Random(4);
        foreach (var (list, body) in samples)
        {
            var made = await OkAsync("POST", list, body);
            for (var round = 0; round < 120; round++)
            {
                var mutant = made.DeepClone();
                var places = Descendants(mutant).ToList();
                places[random.Next(places.Count)].ReplaceWith(JsonNode.Parse(random.GetItems(oddities, 1)[0].Replace('\'', '"')));
                var reply = await CallAsync("PUT", $"{list}/{(made["rule"] ?? made)["id"]}", mutant.ToJsonString());
                Assert.True(reply.Status is 200 or 400, $"{mutant}: {reply} {string.Concat(Server.Log.Lines)}");
            }
        }
    }

    private static IEnumerable<JsonNode> Descendants(JsonNode node) =>
        ((node as JsonObject)?.Select(member => member.Value) ?? node as JsonArray ?? [])
        .OfType<JsonNode>().SelectMany(child => Descendants(child).Prepend(child));

    private static string Rule(string name, string more = "") =>
        $"{{'rule':{{'name':'{name}','condition':{Test(name)}{more}}},'profile':['PermitAccess'],"
        + "'identitySourceName':'Internal Users'}";
}
