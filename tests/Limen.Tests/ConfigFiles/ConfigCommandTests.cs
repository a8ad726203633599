using System.Text;

namespace Limen.Tests.ConfigFiles;

public sealed class ConfigCommandTests : IDisposable
{
    private static readonly string Example = File.ReadAllText(Path.Combine(ArchitectureTests.Root, "docs", "policy.md"))
        .ReplaceLineEndings("\n").Split("```yaml\n")[1].Split("```")[0];

    private readonly Installation _limen = new() { Variables = { ["SWITCH1_SECRET"] = "first-secret" } };

    public void Dispose() => _limen.Dispose();

    [Fact]
    public async Task The_example_of_the_manual_applies_and_its_export_makes_an_equal_installation()
    {
        await _limen.RunAsync("config", "apply", _limen.Write("a.yaml", Example.ReplaceLineEndings("\r\n"), Encoding.Unicode));
        var export = await _limen.RunAsync("config", "export");
        var file = _limen.Write("b.yaml", export, new UTF8Encoding(encoderShouldEmitUTF8Identifier: true));

        Assert.Contains("    condition: DEVICE:Location equals \"All Locations#Berlin\"\n", export);
        Assert.DoesNotContain("first-secret", export);
        Assert.Equal("No changes.\n", await _limen.RunAsync("config", "plan", file));
        Assert.Equal("No changes.\n", await _limen.RunAsync("config", "plan", _limen.Write("a.yaml", Example)));

        using var other = new Installation();
        Assert.Contains("'SHARED_SECRET_SWITCH1' is not set", await other.RefusedAsync("config", "apply", file));
        other.Variables["SHARED_SECRET_SWITCH1"] = "second-secret";
        await other.RunAsync("config", "apply", file);
        Assert.Equal(export, await other.RunAsync("config", "export"));
    }

    [Fact]
    public async Task A_plan_shows_each_difference_and_warning_and_changes_nothing()
    {
        await ApplyAsync($"{Rules("A:Wired_MAB", "B:Wireless_MAB", "C:EAP-TLS", "D:Wired_802.1X")}userGroups: [{{name: Old}}]");
        var before = await _limen.RunAsync("config", "export");
        var draft = $"{Rules("C:EAP-TLS", "A:Wired_MAB", "B:Wireless_802.1X", "E:EAP-TLS and Wired_802.1X")}userGroups: []";

        var plan = await _limen.TryAsync("config", "plan", _limen.Write("b.yaml", draft));

        Assert.Equal(
            """
            - user group 'Old'
            ~ rule list 'Global exceptions'
                - exception rule 'D'
                ~ exception rule 'C' moved from place 3 to 1
                ~ exception rule 'B'
                    condition: Wireless_MAB -> Wireless_802.1X
                + exception rule 'E' at place 4
                    condition: EAP-TLS and Wired_802.1X
                    profiles: DenyAccess
            1 removed, 1 changed.

            """,
            plan.Out);
        Assert.Contains("line 5: rule list 'Global exceptions': exceptions/E: it can never match, because 'C'", plan.Error);
        Assert.Equal(before, await _limen.RunAsync("config", "export"));
    }

    [Fact]
    public async Task A_rollback_undoes_a_revision_unless_it_would_delete_what_is_in_use()
    {
        await ApplyAsync("userGroups: []");
        Assert.Contains("nothing to undo", await _limen.RefusedAsync("config", "rollback"));
        await ApplyAsync(Example);
        var export = await _limen.RunAsync("config", "export");
        await ApplyAsync("{policySets: [], deviceGroups: [], devices: [], userGroups: []}");

        Assert.Contains("+ policy set 'Berlin'", await _limen.RunAsync("config", "rollback", "--dry-run"));
        Assert.Contains("sharedSecret: *******", await _limen.RunAsync("config", "rollback"));
        Assert.Equal(export, await _limen.RunAsync("config", "export"));
        Assert.Matches(@"\n4  .*config rollback 2 ", await _limen.RunAsync("config", "history"));

        await _limen.ImportAsync("endpoints", "mac,group\n02:00:00:00:00:01,Printers\n");
        const string InUse = "endpoint group 'Printers': it is still used by endpoint '02:00:00:00:00:01'";
        Assert.Contains(InUse, await _limen.RefusedAsync("config", "rollback", "1"));
        var noGroups = _limen.Write("c.yaml", "endpointGroups: []");
        Assert.Contains($"line 1: {InUse}", await _limen.RefusedAsync("config", "apply", noGroups));
        Assert.Equal(export, await _limen.RunAsync("config", "export"));
    }

    private static string Rules(params string[] rules) => string.Concat(rules.Select(rule => rule.Split(':'))
        .Select(rule => $"- {{name: {rule[0]}, condition: {rule[1]}, profiles: DenyAccess}}\n").Prepend("globalExceptions:\n"));

    private Task<string> ApplyAsync(string yaml) => _limen.RunAsync("config", "apply", _limen.Write("a.yaml", yaml));
}
