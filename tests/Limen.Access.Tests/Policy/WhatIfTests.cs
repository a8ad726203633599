using System.Net;
using Limen.Core.Attempts;
using Limen.Core.Configuration;
using Limen.Core.Devices;
using Limen.Core.Identities;
using Limen.Core.Policy;

namespace Limen.Access.Tests.Policy;

public sealed class WhatIfTests
{
    private const string Enrolled = "02:00:5E:10:00:01", Stranger = "02:00:5E:10:00:02";

    private readonly Site _site = new();
    private readonly List<Attempt> _log = [];
    private readonly LdapDirectory _corp =
        new() { Id = Guid.NewGuid(), Name = "corp", Servers = ["ldaps://dc1"], BaseDn = "dc=corp" };

    public WhatIfTests() => _site.Change(edit =>
    {
        edit.Put(new NetworkDevice
        {
            Name = "switch1",
            Networks = [IPNetwork.Parse("192.0.2.10/32")],
            SharedSecret = new("secret")
        });
        edit.Put(_corp);
    });

    [Fact]
    public void Gains_losses_and_other_results_are_grouped_and_nothing_is_asked_or_counted()
    {
        _site.Answers["corp"] = new();
        Record(Mab(Enrolled), Mab(Enrolled), Mab(Stranger), Site.As("user1"), Site.As("user2"), Site.As("user1", "wrong"));
        _site.Asked.Clear();

        var report = Try(edit => Prepend(
            edit,
            Rule(edit, "Blocked", "InternalUser:Name equals user1", AuthorizationProfile.DenyId),
            Rule(edit, "Guests", "Wired_MAB", edit.Put(new AuthorizationProfile { Name = "Guest", Vlan = new("30") }).Id)));

        const string Basic = "Default > Basic_Authenticated_Access: PermitAccess", Guests = "Default > Guests: Guest, VLAN 30";
        Assert.Equal(
            [
                (Effect.Loss, Basic, "Default > Blocked: refused", 1L, $"user1 on {Enrolled}"),
                (Effect.Gain, "Default > Default: refused", Guests, 1L, Stranger),
                (Effect.OtherResult, Basic, Guests, 2L, Enrolled),
            ],
            report.Groups.Select(each => (each.Effect, each.Present, each.Draft, each.Logins, $"{each.Named.Single().Party}")));
        Assert.Equal((6, 2), (report.Replayed, report.Unchanged));
        Assert.Equal(6, _site.Engine.Hits[PolicySet.DefaultId]);
        Assert.Empty(_site.Asked);
    }

    [Fact]
    public void An_edited_profile_is_another_result_and_a_removed_device_a_loss()
    {
        _site.Change(edit => Prepend(edit, Rule(edit, "All", "Wired_MAB", edit.Ensure<AuthorizationProfile>("Wired").Id)));
        Record(Mab(Enrolled));

        var edited = Try(edit => edit.Put(edit.Ensure<AuthorizationProfile>("Wired") with { IdleSeconds = 60 })).Groups.Single();
        Assert.Equal((Effect.OtherResult, "Default > All: Wired, with other settings"), (edited.Effect, edited.Draft));
        Assert.Equal(Effect.Loss, Try(edit => edit.Delete(edit.Config.All<NetworkDevice>()[0])).Groups.Single().Effect);
        Assert.Empty(Try(_ => { }).Groups);
    }

    [Fact]
    public void A_password_says_nothing_of_another_store()
    {
        _site.Answers["corp"] = new() { Failure = Step.WrongPassword };
        Record(Site.As("user1"), Site.As("user1", "wrong"), Site.As("user2", "wrong"));

        var toDirectory = Try(edit => Authenticate(edit, new() { SourceId = _corp.Id }));
        Assert.Equal((2, 1), (toDirectory.Logins[Effect.CannotTell], toDirectory.Unchanged));
        Assert.All(toDirectory.Groups, group => Assert.Contains("what the directory 'corp' says", group.Draft));

        var toInternal = Try(edit => edit.Put(new User { Name = "user2", Password = new(Site.Password) })).Groups.Single();
        Assert.Equal((Effect.CannotTell, "user2"), (toInternal.Effect, toInternal.Named.Single().Party.UserName));
    }

    [Fact]
    public void A_directorys_answer_holds_only_for_what_was_fetched_and_for_that_directory()
    {
        _site.Answers["corp"] = new() { Facts = [new(DirectoryAnswer.Groups, "Sales")] };
        Record(Site.As("user2"));

        Assert.Equal(Effect.Loss, Deny("corp:ExternalGroups equals Sales", _corp));
        Assert.Equal(Effect.CannotTell, Deny("corp:title equals Intern", _corp with { Attributes = ["title"] }));
        Assert.Equal(Effect.CannotTell, Deny("corp:ExternalGroups equals Sales", _corp with { BaseDn = "ou=berlin,dc=corp" }));

        Effect Deny(string condition, LdapDirectory directory) => Try(edit =>
        {
            edit.Put(directory);
            Prepend(edit, Rule(edit, "Blocked", condition, AuthorizationProfile.DenyId));
        }).Groups.Single().Effect;
    }

    [Fact]
    public void A_wrong_password_that_a_rule_let_pass_is_still_wrong()
    {
        _site.Change(edit =>
        {
            Authenticate(edit, new() { IfAuthFail = FailureChoice.Continue });
            Prepend(edit, Rule(edit, "Lenient", "Network Access:UserName equals user2", AuthorizationProfile.PermitId));
        });
        _site.Answers["corp"] = new() { Failure = Step.WrongPassword };
        Record(Site.As("user2", "wrong"));

        Assert.Equal(Effect.Loss, Try(edit => Authenticate(edit, new())).Groups.Single().Effect);
    }

    [Fact]
    public void Lists_are_bounded_and_counts_are_not_and_it_can_be_cancelled()
    {
        Record([.. Enumerable.Range(0, 240).Select(index => Mab($"02:00:5E:20:00:{index % 120:X2}"))]);

        var group = Try(edit => Prepend(edit, Rule(edit, "All", "Wired_MAB", AuthorizationProfile.PermitId))).Groups.Single();

        Assert.Equal((240, 120, 50), (group.Logins, group.Parties, group.Named.Count));
        Assert.Throws<OperationCanceledException>(() => WhatIf.Run(
            _site.Config, _site.Config, _log, _site.Time, new(canceled: true)));
    }

    private static LoginRequest Mab(string mac) =>
        Site.Mab() with { Connection = Site.Mab().Connection with { Mac = MacAddress.Parse(mac) } };

    private static AuthorizationRule Rule(ConfigEdit edit, string name, string condition, Guid profile) =>
        new() { Name = name, Condition = ConditionText.Parse(condition, edit.Config), ProfileIds = [profile] };

    private static PolicySet DefaultSet(ConfigEdit edit) => edit.Config.All<PolicySet>().Find(PolicySet.DefaultId)!;

    private static void Prepend(ConfigEdit edit, params AuthorizationRule[] rules) =>
        edit.Put(DefaultSet(edit) with { Authorization = [.. rules, .. DefaultSet(edit).Authorization] });

    private static void Authenticate(ConfigEdit edit, AuthenticationRule rule) =>
        edit.Put(DefaultSet(edit) with { Authentication = [rule with { Name = "Default" }] });

    private void Record(params LoginRequest[] requests) => _log.AddRange(requests.Select(request =>
        _site.Decide(request).ToAttempt(request.Connection, _site.Trail) with { At = _site.Time.GetUtcNow().UtcDateTime }));

    private WhatIfReport Try(Action<ConfigEdit> change)
    {
        var draft = new ConfigEdit(_site.Config);
        draft.Alone(change);
        return WhatIf.Run(_site.Config, draft.Config, _log, _site.Time, CancellationToken.None);
    }
}
