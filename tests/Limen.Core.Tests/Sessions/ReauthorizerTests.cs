using Limen.Core.Attempts;
using Limen.Core.Audit;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Policy;
using Limen.Core.Posture;
using Limen.Core.Sessions;

namespace Limen.Core.Tests.Sessions;

/// <summary>The policy restricts a non-compliant or a suspected endpoint, and treats the others alike.</summary>
public sealed class ReauthorizerTests : IConfigStore, ICoaSender, IDirectoryClient
{
    private static readonly MacAddress Mac = new(1);
    private static readonly Connection Port = Campus.At(1, 1, 1, "audit1");

    private readonly Campus _campus = new();
    private Reauthorizer _reauthorizer;
    private int _coas;

    public ReauthorizerTests()
    {
        _reauthorizer = Start();
        Change(edit => edit.Put(new Endpoint { Mac = Mac }));
        Restrict("Session:PostureStatus equals NonCompliant or EndPoints:AnomalousBehaviour equals true");
    }

    public ConfigSnapshot Current { get; private set; } = ConfigSnapshot.Of(BuiltIns.All);

    [Fact]
    public async Task A_CoA_goes_out_only_for_another_authorization_and_only_once()
    {
        await LogInAsync();
        Report(passes: true);
        Assert.Equal((PostureStatus.Compliant, 0), await AfterAsync(0));

        Report(passes: false);
        Assert.Equal((PostureStatus.NonCompliant, 1), await AfterAsync(0));
        Report(passes: false);
        Assert.Equal((PostureStatus.NonCompliant, 1), await AfterAsync(5));

        await LogInAsync();
        Report(passes: false);
        Assert.Equal((PostureStatus.NonCompliant, 1), await AfterAsync(5));
    }

    [Fact]
    public async Task Catching_up_shows_the_status_without_a_round_of_work()
    {
        await LogInAsync();
        Report(passes: false);
        _reauthorizer.CatchUp(Mac);

        Assert.Equal((PostureStatus.NonCompliant, 1), (_campus.Only.Posture, _campus.Tracker.Counts.Postured));
        Assert.Equal((PostureStatus.NonCompliant, 1), await AfterAsync(0));
    }

    [Fact]
    public async Task A_renewed_report_does_not_carry_an_edit_of_the_policy_to_the_session()
    {
        Report(passes: true);
        await LogInAsync();
        Restrict("Session:PostureStatus equals Compliant");
        Report(passes: true);

        Assert.Equal((PostureStatus.Compliant, 0), await AfterAsync(5));
    }

    [Fact]
    public async Task A_new_suspicion_is_acted_on()
    {
        await LogInAsync();
        Change(edit =>
            edit.Put(Current.FindEndpoint(Mac)! with { Findings = new() { Spoofing = new("Printer", "PC", edit.Now) } }));

        Assert.Equal((PostureStatus.Unknown, 1), await AfterAsync(0));
    }

    [Fact]
    public async Task The_sixth_CoA_of_a_minute_waits_for_the_next()
    {
        for (var flip = 1; flip <= 6; flip++)
        {
            await LogInAsync();
            Report(passes: flip % 2 == 0);
            await AfterAsync(0);
        }

        Assert.Equal((PostureStatus.Compliant, 5), await AfterAsync(59));
        Assert.Equal((PostureStatus.Compliant, 6), await AfterAsync(1));
    }

    [Fact]
    public async Task The_end_of_grace_and_an_expiry_each_move_the_session()
    {
        Change(edit => edit.Put(new PostureRequirement { Name = "r", Checks = ["disk"], Grace = TimeSpan.FromSeconds(100) }));
        await LogInAsync();
        Report(passes: false);
        Assert.Equal((PostureStatus.Compliant, 0), await AfterAsync(99));
        Assert.Equal((PostureStatus.NonCompliant, 1), await AfterAsync(1));

        await LogInAsync();
        Assert.Equal((PostureStatus.NonCompliant, 1), await AfterAsync(199));
        Assert.Equal((PostureStatus.Unknown, 2), await AfterAsync(1));
    }

    [Fact]
    public async Task A_session_known_from_accounting_alone_gets_the_status_and_no_CoA()
    {
        Report(passes: false);
        await AfterAsync(5);
        _campus.Start(Port, "1");
        _reauthorizer.Notice(Mac);

        Assert.Equal((PostureStatus.NonCompliant, 0), await AfterAsync(0));
    }

    [Fact]
    public async Task After_a_restart_an_owed_CoA_goes_out_and_reports_still_expire()
    {
        await LogInAsync();
        Report(passes: false);
        _reauthorizer.CatchUp(Mac);
        _reauthorizer = Start();
        Assert.Equal((PostureStatus.NonCompliant, 1), await AfterAsync(0));

        await LogInAsync();
        _reauthorizer = Start();
        Assert.Equal((PostureStatus.NonCompliant, 1), await AfterAsync(299));
        Assert.Equal((PostureStatus.Unknown, 2), await AfterAsync(1));
    }

    [Fact]
    public async Task A_report_that_expired_while_the_server_was_down_moves_the_session()
    {
        Report(passes: false);
        await LogInAsync();
        _campus.Wait(400);
        _reauthorizer = Start();

        Assert.Equal((PostureStatus.Unknown, 1), await AfterAsync(0));
    }

    Task<IReadOnlyList<Change>> IConfigStore.ChangeAsync(Actor actor, string action, Action<ConfigEdit> change) =>
        throw new NotSupportedException("The reauthorizer only reads.");

    Task<DirectoryAnswer> IDirectoryClient.AskAsync(LdapDirectory directory, string userName, Secret? password) =>
        throw new NotSupportedException("There is no directory.");

    Task<CoaResult> ICoaSender.SendAsync(Session session, CoaAction action)
    {
        _coas++;
        return new TaskCompletionSource<CoaResult>().Task;
    }

    private Reauthorizer Start() => new(this, _campus.Tracker, _campus.Queries, this, _campus.Time);

    /// <summary>Works now and after each second, and gives the session's status and the number of CoAs so far.</summary>
    private async Task<(PostureStatus?, int)> AfterAsync(int seconds)
    {
        await _reauthorizer.WorkAsync();
        for (var second = 0; second < seconds; second++)
        {
            _campus.Wait(1);
            await _reauthorizer.WorkAsync();
        }

        return (_campus.Live.SingleOrDefault()?.Posture, _coas);
    }

    private async Task LogInAsync()
    {
        var (request, trail) = (new LoginRequest(Port, new byte[] { 6, 6, 0, 0, 0, 10 }, Protocol.Lookup), new Trail());
        var decision = await new PolicyEngine(this, _campus.Time).DecideAsync(Current, request, trail);
        Assert.True(decision.Verdict.Passed, $"{trail.Failure}");
        _campus.Tracker.Record(decision.ToAttempt(Port, trail) with { Request = request.Attributes });
        _campus.Interim(Port, "1", 1);
    }

    private void Report(bool passes) => Change(edit =>
        PostureReport.File(Mac, "mdm", new Dictionary<string, bool> { ["disk"] = passes }, TimeSpan.FromSeconds(300), edit));

    private void Restrict(string condition) => Change(edit => edit.Put(Current.All<PolicySet>().Find(PolicySet.DefaultId)! with
    {
        Authentication = [new() { Name = Rule.DefaultName, SourceId = InternalSource.Endpoints.Id }],
        Authorization =
        [
            new()
            {
                Name = "Restricted",
                Condition = ConditionText.Parse(condition, Current),
                ProfileIds = [edit.Ensure<AuthorizationProfile>("Restricted").Id],
            },
            new() { Name = Rule.DefaultName, ProfileIds = [AuthorizationProfile.PermitId] },
        ],
    }));

    private void Change(Action<ConfigEdit> change)
    {
        var edit = new ConfigEdit(Current, _campus.Time.GetUtcNow().UtcDateTime);
        edit.Alone(change);
        Current = edit.Config;
        _reauthorizer.Notice(edit.Changes);
    }
}
