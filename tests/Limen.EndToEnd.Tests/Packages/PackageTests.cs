using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Limen.EndToEnd.Tests.Packages;

/// <summary>Each package is installed outside the checkout, and runs the README's first login in a network of its own.</summary>
public sealed class PackageTests : IDisposable
{
    private static readonly string Root = Path.GetFullPath("../../../..", AppContext.BaseDirectory);
    private static readonly string Readme = Path.Combine(Root, "README.md");
    private static readonly string Scripts = Path.Combine(Root, "tests/Limen.EndToEnd.Tests/Packages");

    /// <summary>Those that the calling script has just made, or else new ones.</summary>
    private static readonly Lazy<string> Packages = new(() => Environment.GetEnvironmentVariable("BUILT_PACKAGES") ?? Build());

    private readonly TempDirectory _home = new();

    public void Dispose() => _home.Dispose();

    [Fact]
    public async Task The_tool_runs_the_first_login()
    {
        var sources = _home.Write(
            "nuget.config",
            "<configuration><packageSources><clear />",
            $"""<add key="local" value="{Packages.Value}" />""",
            "</packageSources></configuration>");
        await RunAsync("dotnet", "tool", "install", "Limen", "--tool-path", _home["bin"], "--configfile", sources);

        AssertFirstLogin(await FirstLoginAsync(_home["bin"]), "  limen device add");
    }

    [Fact]
    public async Task The_archive_runs_the_first_login_on_its_own_runtime()
    {
        await RunAsync("tar", "--extract", "--no-same-owner", "--file", Package("*.tar.gz"), "--directory", _home.Path);
        var program = Assert.Single(Directory.GetDirectories(_home.Path));

        var seen = await FirstLoginAsync(program, "AFTERWARDS=grep -m1 libcoreclr /proc/$server/maps");
        AssertFirstLogin(seen, "  limen device add");
        Assert.Contains($"{program}/libcoreclr.so", seen);
    }

    [Fact]
    public async Task The_Debian_package_serves_443_unprivileged_and_keeps_its_data_through_upgrade_and_purge()
    {
        // A package that makes a user needs the real root: a user namespace has only the one user.
        var seen = await RunAsync(
        [
            .. Environment.IsPrivilegedProcess ? [] : (string[])["sudo", "--non-interactive"],
            "unshare", "--mount", "--net", "--pid", "--mount-proc", "--kill-child",
            Path.Combine(Scripts, "debian-life"), Package("*.deb"), Readme, _home.Path,
        ]);
        var step = seen.Split("== ")[1..].Select(part => part.Split('\n', 2)).ToDictionary(part => part[0], part => part[1]);

        Assert.Contains("750 root:limen /etc/limen\n600 root:root /etc/limen/first-password\n", step["install"]);
        Assert.Contains("700 limen:limen /var/lib/limen\n", step["install"]);
        Assert.Contains(":443 (HTTPS) is free", step["install"]);

        var uid = Regex.Match(step["commands"], "uid of limen: ([1-9][0-9]*)").Groups[1].Value;
        AssertFirstLogin(step["first login"], "  sudo limen device add switch1 192.0.2.10 --data /var/lib/limen");
        Assert.Contains($"Uid:\t{uid}\t{uid}\t{uid}\t{uid}\nCapEff:\t0000000000000400\nNoNewPrivs:\t1", step["first login"]);
        Assert.Contains(":443 (HTTPS) is listened on", step["first login"]);
        Assert.DoesNotContain("THE-PASSWORD", step["first login"]);

        Assert.Contains("Only root may manage the Limen service", step["commands"]);
        Assert.Contains("files of others: 0\n", step["commands"]);

        Assert.Contains("switch1", step["upgrade"]);
        Assert.Contains("\"https-port\": 444", step["upgrade"]);
        Assert.DoesNotContain("first-password", step["upgrade"]);

        Assert.Equal(["left: /var/lib/limen/secrets.key"], Regex.Matches(step["purge"], "left: .*").Select(match => match.Value));
    }

    private static void AssertFirstLogin(string seen, string nextStep)
    {
        Assert.Contains("Received Access-Accept", seen);
        Assert.Contains("<acct_session_id>1</acct_session_id>", seen);
        Assert.Contains(nextStep, seen);
        Assert.Contains("Limen stopped", seen);
    }

    private static string Package(string pattern) => Assert.Single(Directory.GetFiles(Packages.Value, pattern));

    private static async Task<string> RunAsync(params string[] command) =>
        (await ChildProcess.RunAsync(command[0], command[1..])).Succeeded();

    private static string Build()
    {
        using var build = Process.Start(Path.Combine(Root, "packaging/build"));
        build.WaitForExit();
        return build.ExitCode == 0
            ? Path.Combine(Root, "artifacts/packages")
            : throw new InvalidOperationException("packaging/build failed; run it to see why.");
    }

    private async Task<string> FirstLoginAsync(string programDirectory, params string[] variables)
    {
        using var network = await NetworkNamespace.CreateAsync();
        return await network.RunAsync(
        [
            "env", "--chdir", _home.Path, $"PATH={programDirectory}:{Environment.GetEnvironmentVariable("PATH")}", .. variables,
            Path.Combine(Scripts, "first-login"), Readme, "limen", "serve",
        ]);
    }
}
