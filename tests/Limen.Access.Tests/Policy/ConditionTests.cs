using Limen.Core.Devices;
using Limen.Core.Identities;
using Limen.Core.Policy;
using static Limen.Access.Tests.Policy.Site;

namespace Limen.Access.Tests.Policy;

public class ConditionTests
{
    private readonly Site _site = new();

    [Theory]
    [InlineData("Radius:NAS-Port-Type|equals|ethernet", true)]
    [InlineData("Radius:NAS-Port-Type|equals|15", true)]
    [InlineData("Radius:NAS-Port-Type|notEquals|Wireless - IEEE 802.11", true)]
    [InlineData("Radius:NAS-Port|greaterThan|9", true)]
    [InlineData("Radius:NAS-Port|lessOrEquals|9", false)]
    [InlineData("Radius:NAS-IP-Address|equals|198.51.100.0/24", true)]
    [InlineData("Radius:NAS-IP-Address|ipGreaterThan|198.51.100.10", false)]
    [InlineData("Radius:NAS-Port-Id|matches|gi1/0/\\d+", true)]
    [InlineData("Radius:NAS-Port-Id|matches|Gi1", false)]
    [InlineData("Radius:NAS-Port-Id|in|Gi1/0/9, Gi1/0/10", true)]
    [InlineData("Radius:NAS-Identifier|notContains|x", true)]
    [InlineData("Radius:Called-Station-ID|macStartsWith|0600.5e", true)]
    [InlineData("Cisco:cisco-av-pair|equals|b=2", true)]
    [InlineData("Cisco:cisco-av-pair|notEquals|b=2", false)]
    [InlineData("Normalised Radius:SSID|equals|Guest:Net", true)]
    [InlineData("EndPoints:MACAddress|equals|0200.5e10.0001", true)]
    [InlineData("DEVICE:Location|equals|All Locations#Berlin", true)]
    [InlineData("DEVICE:Location|equals|All Locations#Ber", false)]
    [InlineData("IdentityGroup:Name|equals|Endpoint Identity Groups:Printers", true)]
    [InlineData("IdentityGroup:Name|equals|User Identity Groups:Staff", false)]
    [InlineData("Session:PostureStatus|equals|Unknown", true)]
    public void An_operator_means_what_it_says(string test, bool holds)
    {
        _site.Change(edit =>
            Array.ForEach(["Berlin", "Ber"], name => edit.Ensure<DeviceGroup>($"Location#All Locations#{name}")));
        Assert.Empty(_site.TryRules(Test(test)));
        var request = Mab(
            "NAS-Port-Type=Ethernet", "NAS-Port=10", "NAS-Port-Id=Gi1/0/10", "NAS-IP-Address=198.51.100.9",
            "Called-Station-Id=06-00-5E-00-00-01:Guest:Net", "cisco-av-pair=a=1", "cisco-av-pair=b=2");
        Assert.Equal(holds, _site.Decide(request).Verdict.AuthorizationRule == "0");
    }

    [Fact]
    public void Every_mistake_is_named()
    {
        var problems = _site.TryRules(
            Test("Radius:Nope|equals|1"),
            Test("Radius:NAS-Port|about|1"),
            Test("Radius:NAS-Port-Type|equals|Carrier Pigeon"),
            Test(@"Radius:NAS-Port-Id|matches|(a)\1"),
            Test("IdentityGroup:Name|equals|Printers"),
            new AllOf([]),
            new ConditionReference(Guid.NewGuid()));
        string[] causes = ["no attribute", "operators", "Ethernet", "back-references", "no such user or endpoint group",
            "at least one", "no condition"];
        Assert.Equal(
            Enumerable.Range(0, 7).Select(rule => $"authorization/{rule}/condition"), problems.Select(problem => problem.Field));
        Assert.All(problems, (problem, index) => Assert.Contains(causes[index], problem.Message));
    }

    [Fact]
    public void A_rule_follows_a_renamed_group_and_keeps_it_from_being_deleted()
    {
        Assert.Empty(
            _site.TryRules(Test("IdentityGroup:Name|equals|User Identity Groups:Employee"),
                Test("InternalUser:IdentityGroup|equals|User Identity Groups:Staff")));
        _site.Change(edit => edit.Put(edit.Config.All<UserGroup>().Find("Staff")! with { Name = "Crew" }));
        Assert.Equal("1", _site.Decide(As("user1")).Verdict.AuthorizationRule);
        Assert.Contains("policy set 'Default'",
            Assert.Single(_site.Try(edit => edit.Delete(edit.Config.All<UserGroup>().Find("Crew")!))).Message);
    }

    [Fact]
    public void A_library_condition_cannot_be_changed_into_a_loop_or_past_what_its_users_know()
    {
        var flow = _site.Config.All<LibraryCondition>().Find("Wired_MAB")!;
        Assert.Contains(_site.Try(edit => edit.Put(flow with { Condition = new ConditionReference(flow.Id) })), p =>
            p.Message.Contains("itself"));
        var late = Assert.Single(_site.Try(edit => edit.Put(flow with { Condition = Test("InternalUser:Name|equals|user1") })));
        Assert.Equal("authentication/MAB/condition", late.Field);
    }

    [Fact]
    public void Hours_may_run_past_midnight()
    {
        Assert.Empty(_site.TryRules(new TimeCondition { Hours = new(new(22, 0), new(9, 0)), ExceptDays = [DayOfWeek.Monday] }));
        var matches = new List<bool>();
        foreach (var minutes in new[] { 0, 1, 13 * 60, 3 * 60 })
        {
            _site.Time.Advance(TimeSpan.FromMinutes(minutes));
            matches.Add(_site.Decide(Mab()).Verdict.AuthorizationRule == "0");
        }

        Assert.Equal([true, false, true, false], matches);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_long_list_decides_as_trying_each_rule_would_and_a_rule_called_shadowed_never_decides(int seed)
    {
        string[] names = ["NAS-Port", "Framed-MTU", "Port-Limit"];
        string[] operators = ["equals", "equals", "equals", "equals", "equals", "startsWith", "macEquals"];
        var random = new Random(seed);
        Condition[] conditions = [.. Enumerable.Range(0, 150).Select(_ => new AllOf([Leaf(false), Make(0), Make(1)]))];
        conditions[^1] = new AllOf([Make(0), conditions[7]]);
        Assert.Empty(_site.TryRules(conditions));
        var shadowed = ShadowedRules.In(_site.Config).Select(warning => warning.Field.Split('/')[1]).ToList();
        Assert.Contains("149", shadowed);
        for (var i = 0; i < 1000; i++)
        {
            var values = names.ToDictionary(name => name, _ => $"{random.Next(9)}");
            var first = Array.FindIndex(conditions, condition => Holds(condition, values));
            var rule = _site.Decide(Mab([.. values.Select(value => $"{value.Key}={value.Value}")])).Verdict.AuthorizationRule;
            Assert.Equal(first < 0 ? "Basic_Authenticated_Access" : $"{first}", rule);
            Assert.DoesNotContain(rule, shadowed);
        }

        // On single digits these operators all mean the same, but they are indexed differently.
        Condition Leaf(bool negate) =>
            Test($"Radius:{names[random.Next(3)]}|{random.GetItems(operators, 1)[0]}|{random.Next(8)}") with { Negate = negate };

        Condition Make(int depth) => random.Next(depth < 2 ? 5 : 3) switch
        {
            3 => new AllOf([Make(depth + 1), Make(depth + 1)]) { Negate = random.Next(4) == 0 },
            4 => new AnyOf([Make(depth + 1), Make(depth + 1)]) { Negate = random.Next(4) == 0 },
            _ => Leaf(random.Next(3) == 0),
        };

        static bool Holds(Condition condition, Dictionary<string, string> values) => condition.Negate != condition switch
        {
            AllOf all => all.Children.All(child => Holds(child, values)),
            AnyOf any => any.Children.Any(child => Holds(child, values)),
            _ => condition is AttributeCondition test && values[test.Attribute] == test.Value,
        };
    }
}
