using Limen.Access.Vendors;
using Limen.Core.Attempts;
using Limen.Core.Identities;
using Limen.Core.Policy;
using Limen.Radius;
using static Limen.Access.Tests.Policy.Site;

namespace Limen.Access.Tests.Policy;

public class DecisionTests
{
    private readonly Site _site = new();

    [Fact]
    public void The_first_set_that_matches_decides_by_its_own_protocols_and_a_new_one_admits_nobody()
    {
        _site.Change(edit =>
        {
            var mabOnly = edit.Put(new AllowedProtocols { Name = "MAB only", Allowed = [Protocol.Lookup] });
            var set =
                new PolicySet
                {
                    Condition = Test("Network Access:Device IP Address|equals|192.0.2.0/24"),
                    AllowedProtocolsId = mabOnly.Id
                };
            PolicySet.Arrange(
                [set with { Name = "z", State = RuleState.Monitor }, set with { Name = "b" }, set with { Name = "a" }], edit);
        });
        var verdict = _site.Decide(As("user1")).Verdict;
        Assert.Equal(
            ("b", "z", Step.PapNotAllowed), (verdict.PolicySet, Assert.Single(verdict.MonitoredRules), _site.Trail.Failure));
        Assert.Equal(Outcome.Rejected, _site.Decide(Mab()).Verdict.Outcome);
        Assert.Equal(2, _site.Engine.Hits[_site.Config.All<PolicySet>().Find("b")!.Id]);
    }

    [Fact]
    public void A_tunnel_is_authorized_on_its_inner_identity_and_resumed_only_while_the_password_stands()
    {
        Assert.Empty(_site.TryRules(Test("Radius:User-Name|equals|outer"), Test("Radius:User-Name|equals|user1")));
        var request = As("user1", protocol: Protocol.TtlsPap);
        var decision = _site.Decide(request);
        Assert.Equal("1", decision.Verdict.AuthorizationRule);
        Assert.Equal(Outcome.Accepted, _site.Decide(request with { Credential = decision.Proof }).Verdict.Outcome);
        _site.Change(edit => edit.Put(edit.Config.All<User>().Find("user1")! with { Password = new("Other-pass-1") }));
        Assert.Null(_site.Decide(request with { Credential = decision.Proof }).Proof);
        Assert.Equal(Step.WrongPassword, _site.Trail.Failure);
    }

    [Fact]
    public void A_quarantine_overrides_every_rule_that_does_not_ask_about_it()
    {
        _site.Change(edit =>
            edit.Put(new AncAssignment { Mac = Mac, PolicyId = edit.Config.All<AncPolicy>().Find("Quarantine")!.Id }));
        Assert.Equal((Outcome.Rejected, Step.Quarantined), (_site.Decide(Mab()).Verdict.Outcome, _site.Trail.Failure));
        Assert.Empty(_site.TryRules(Test("Session:ANCPolicy|equals|Quarantine")));
        Assert.Equal("0", _site.Decide(Mab()).Verdict.AuthorizationRule);
    }

    [Fact]
    public void A_dead_directory_is_not_asked_needlessly_and_admits_nobody_whatever_the_rules_say()
    {
        AddDirectory("corp", new() { Failure = Step.DirectoryUnreachable });
        _site.Change(edit => edit.Put(edit.Config.All<PolicySet>()[0] with
        {
            Authentication =
                [new() { Name = Rule.DefaultName, IfProcessFail = FailureChoice.Continue,
                    IfUserNotFound = FailureChoice.Continue }],
            Authorization = [new() { Name = Rule.DefaultName, ProfileIds = [AuthorizationProfile.PermitId] }],
        }));
        Assert.Equal(Outcome.Accepted, _site.Decide(As("user1")).Verdict.Outcome);
        Assert.Equal(Outcome.Rejected, _site.Decide(As("user2", password: "")).Verdict.Outcome);
        Assert.Empty(_site.Asked);
        Assert.Equal(
            (Outcome.Rejected, Step.DirectoryUnreachable), (_site.Decide(As("user2")).Verdict.Outcome, _site.Trail.Failure));
    }

    [Fact]
    public void A_directorys_groups_count_for_that_directory_only()
    {
        AddDirectory("a", new() { Failure = Step.UnknownIdentity });
        AddDirectory("b", new() { Facts = [new(DirectoryAnswer.Groups, "staff")] });
        Assert.Empty(_site.TryRules(Test("a:ExternalGroups|equals|staff"), Test("b:ExternalGroups|equals|Staff")));
        _site.Change(edit => edit.Put(edit.Config.All<LdapDirectory>().Find("b")! with { Name = "c" }));
        _site.Answers["c"] = _site.Answers["b"];
        var verdict = _site.Decide(As("user2")).Verdict;
        Assert.Equal(("1", "c"), (verdict.AuthorizationRule, verdict.IdentityStore));
    }

    [Theory]
    [InlineData("cisco", null, "cisco-av-pair=device-traffic-class=voice",
        "cisco-av-pair=ACS:CiscoSecure-Defined-ACL=#ACSACL#-IP-DENY_ALL_IPV4_TRAFFIC-69a40010",
        "Filter-ID=web.in", "cisco-av-pair=cts:security-group-tag=00ff-00",
        "cisco-av-pair=url-redirect=https://portal.example/?m=02-00-5E-10-00-01")]
    [InlineData("juniper", "dacl, securityGroup", "Filter-ID=web", "Juniper-VoIP-Vlan=20",
        "Juniper-CWA-Redirect=https://portal.example/?m=02-00-5E-10-00-01")]
    [InlineData("hostapd", "voice, dacl, acl, securityGroup, redirectUrl")]
    public void Results_are_spelled_for_the_vendor_and_what_it_lacks_is_remarked(
        string vendor, string? lacking, params string[] own)
    {
        var profile = new AuthorizationProfile
        {
            Id = Guid.NewGuid(),
            Name = "all",
            Vlan = new("20"),
            Voice = true,
            Acl = "web",
            DaclId = _site.Config.All<DownloadableAcl>().Find("DENY_ALL_IPV4_TRAFFIC")!.Id,
            Redirect = new("https://portal.example/?m={mac}"),
            ReauthenticateSeconds = 3600,
            Items = [new("Radius", "Reply-Message", "Hello"), new("Radius", "Callback-Id", "MACAddress", "EndPoints")],
        };
        _site.Change(edit => edit.Put(profile));
        var tag = _site.Config.All<SecurityGroup>().Find("Quarantined_Systems")!.Id;
        Assert.Empty(
            _site.TryRules(
                [new AuthorizationRule { Name = "0", Condition = new TimeCondition(), ProfileIds = [profile.Id],
                    SecurityGroupId = tag }]));

        var reply = PacketBuilder.Request(RadiusCode.AccountingRequest, 1, new("secret"));
        var remark = ReplyAttributes.Write(
            reply, _site.Decide(Mab()), VendorProfile.All[vendor], Mab().Connection, isEap: vendor == "hostapd");
        string[] vlan = vendor == "juniper" ? [] : ["Tunnel-Type=VLAN", "Tunnel-Medium-Type=802", "Tunnel-Private-Group-ID=20"];
        string[] common = ["Session-Timeout=3600", "Termination-Action=RADIUS-Request", $"Callback-ID={Mac}"];
        common = vendor == "hostapd" ? common : [.. common, "Reply-Message=Hello"];
        Assert.Equal(
            vlan.Concat(common).Concat(own).Order(),
            new AttributeDecoder().Describe(reply.Written.ToArray())
                .Select(attribute => $"{attribute.Name}={attribute.Value}").Order());
        Assert.Equal(lacking, remark?.Split(": ")[^1]);
    }

    private void AddDirectory(string name, DirectoryAnswer answer)
    {
        _site.Answers[name] = answer;
        _site.Change(edit => edit.Put(new LdapDirectory { Name = name, Servers = ["ldaps://127.0.0.1"], BaseDn = "dc=example" }));
    }
}
