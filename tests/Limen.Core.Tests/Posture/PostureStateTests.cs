using Limen.Core.Administrators;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Posture;
using Limen.Core.Profiling;

namespace Limen.Core.Tests.Posture;

public sealed class PostureStateTests
{
    private static readonly MacAddress Mac = new(1);
    private static readonly DateTime Start = new(2026, 3, 1, 9, 0, 0, DateTimeKind.Utc);

    private ConfigSnapshot _config = ConfigSnapshot.Of(BuiltIns.All);

    [Fact]
    public void Without_requirements_every_check_counts_until_the_report_expires()
    {
        Assert.Equal("Unknown", At(0));
        Report(0, "mdm", "disk patched");
        Assert.Equal("Compliant", At(59));
        Assert.Equal(Start.AddMinutes(60), State(0).Until);
        Assert.Equal("Unknown", At(60));
        Assert.True(_config.FindEndpoint(Mac)!.Seen);

        Report(61, "mdm", "disk !patched");
        Assert.Equal("NonCompliant patched", At(61));
        Assert.Equal("Unknown", At(121));
    }

    [Theory]
    [InlineData("Things", "NonCompliant disk")]
    [InlineData("Computer", "NonCompliant disk")]
    [InlineData("Computers", "NonCompliant disk")]
    [InlineData("Elsewhere", "NonCompliant other")]
    public void A_requirement_reaches_down_from_a_group_or_a_profile_and_a_missing_check_fails(string target, string expected)
    {
        Change(0, edit =>
        {
            var (things, computer) = (edit.Ensure<EndpointGroup>("Things"), edit.Ensure<EndpointProfile>("Computer"));
            Entity[] targets =
            [
                things, computer, edit.Put(new LogicalProfile { Name = "Computers", ProfileIds = [computer.Id] }),
                edit.Ensure<EndpointGroup>("Elsewhere"),
            ];
            edit.Put(new Endpoint
            {
                Mac = Mac,
                GroupId = edit.Put(new EndpointGroup { Name = "Laptops", ParentId = things.Id }).Id,
                ProfileId = edit.Put(new EndpointProfile { Name = "Laptop", ParentId = computer.Id }).Id,
            });
            var chosen = targets.Single(each => each.Name == target);
            edit.Put(new PostureRequirement { Name = "r", Checks = ["disk"], AppliesTo = [chosen.Id] });
        });

        Report(0, "mdm", "!other");

        Assert.Equal(expected, At(0));
    }

    [Fact]
    public void Grace_runs_from_the_first_failure_and_only_a_pass_renews_it()
    {
        Change(0, edit =>
            edit.Put(new PostureRequirement { Name = "r", Checks = ["Patched"], Grace = TimeSpan.FromMinutes(30) }));
        Report(0, "mdm", "!patched !other");
        Report(20, "mdm", "!patched");
        Assert.Equal(("Compliant Patched", "NonCompliant Patched"), (At(29), At(30)));
        Assert.Equal(Start.AddMinutes(30), State(20).Until);

        Report(200, "mdm", "!patched");
        Assert.Equal("NonCompliant Patched", At(200));

        Report(201, "mdm", "patched !other");
        Assert.Equal("Compliant", At(201));
        Report(202, "mdm", "!patched");
        Assert.Equal(("Compliant Patched", "NonCompliant Patched"), (At(231), At(232)));
    }

    [Fact]
    public void Sources_add_up_and_the_latest_word_on_a_check_counts()
    {
        Report(0, "scanner", "!patched !ports");
        Report(10, "mdm", "disk patched");
        Assert.Equal(("NonCompliant ports", "Compliant"), (At(59), At(60)));

        Report(20, "SCANNER", "!disk");
        Assert.Equal("NonCompliant disk", At(20));
    }

    [Fact]
    public void One_source_too_many_is_refused_until_another_expires()
    {
        for (var source = 0; source < PostureReport.MaxSources; source++)
        {
            Report(0, $"source{source}", "disk");
        }

        Assert.Equal("source", Assert.Throws<ConfigRefusedException>(() => Report(59, "late", "disk")).Problems.Single().Field);
        Report(60, "late", "disk");
        Assert.Equal("Compliant", At(60));
    }

    [Fact]
    public void A_rollback_does_not_revive_a_token()
    {
        var (token, text) = PostureToken.Make("mdm", Start);
        Change(0, edit => token = edit.Put(token));
        var past = _config;
        Change(1, edit => edit.Delete(token));
        Change(2, edit => edit.RollBackTo(past));

        Assert.Equal(token, PostureToken.Find(past, text));
        Assert.Null(PostureToken.Find(_config, text));
    }

    private PostureState State(int minute) => PostureState.Of(_config.FindEndpoint(Mac), _config, Start.AddMinutes(minute));

    private string At(int minute) => string.Join(' ', State(minute).Failing.Prepend($"{State(minute).Status}"));

    /// <summary>Valid for an hour. A failed check begins with an exclamation mark.</summary>
    private void Report(int minute, string source, string checks) => Change(minute, edit => PostureReport.File(
        Mac, source, checks.Split(' ').ToDictionary(name => name.TrimStart('!'), name => name[0] != '!'),
        TimeSpan.FromHours(1), edit));

    private void Change(int minute, Action<ConfigEdit> change)
    {
        var edit = new ConfigEdit(_config, Start.AddMinutes(minute));
        edit.Alone(change);
        _config = edit.Config;
    }
}
