namespace Limen.EndToEnd.Tests;

[Collection(nameof(Lab))]
public sealed class ReplayTests(Lab lab)
{
    [Fact]
    public async Task A_plan_replays_the_log_of_a_running_server_and_changes_nothing()
    {
        var (blocked, spared) = (lab.NewStation(), lab.NewStation());
        await blocked.MabAsync();
        await spared.MabAsync();
        await spared.LatestAttemptAsync();
        using var files = new TempDirectory();
        var file = files.Write(
            "policy.yaml",
            ["globalExceptions:",
                $"  - {{name: Stolen, condition: 'EndPoints:MACAddress equals {blocked.Mac}', profiles: DenyAccess}}"]);

        var plan = await lab.Server.RunAsync("config", "plan", file, "--replay", "7d");

        Assert.Contains(
            $"""
            Would lose access: 1 login of 1 endpoint or user
                now:   Default > Basic_Authenticated_Access: PermitAccess
                after: Default > Stolen: refused
                    {blocked.Mac}
            """,
            plan);
        Assert.DoesNotContain(spared.Mac, plan);
        Assert.Equal("Access-Accept", (await blocked.MabAsync()).Type);
    }
}
