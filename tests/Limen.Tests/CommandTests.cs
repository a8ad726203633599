using Limen.Commands;
using Limen.Text;

namespace Limen.Tests;

public sealed class CommandTests : IDisposable
{
    private readonly Installation _limen = new();

    [Fact]
    public async Task A_device_is_added_listed_without_its_secret_and_removed()
    {
        await _limen.RunAsync("device", "add", "switch1", "192.0.2.1", "2001:db8::/32", "--secret", "@hush", "--vendor", "Aruba");
        var list = await _limen.RunAsync("device", "list");
        Assert.Matches("switch1 +192.0.2.1,2001:db8::/32 +aruba +3799", list);
        Assert.DoesNotContain("hush", list);
        Assert.Contains("already exists", await _limen.RefusedAsync("device", "add", "SWITCH1", "192.0.2.2", "--secret", "s"));
        await _limen.RunAsync("device", "remove", "switch1");
        Assert.Contains("There is no device 'switch1'", await _limen.RefusedAsync("device", "remove", "switch1"));
    }

    [Fact]
    public async Task An_endpoint_is_found_in_any_spelling()
    {
        await _limen.RunAsync("endpoint", "add", "0200.5e10.0001", "--group", "Printers");
        Assert.Matches("02:00:5E:10:00:01 +Printers", await _limen.RunAsync("endpoint", "list"));
        await _limen.RunAsync("endpoint", "remove", "02-00-5e-10-00-01");
        Assert.DoesNotContain("Printers", await _limen.RunAsync("endpoint", "list"));
    }

    [Fact]
    public async Task A_password_that_is_left_out_comes_from_standard_input()
    {
        Assert.Contains("No password was given", await _limen.RefusedAsync("user", "add", "user1"));
        _limen.Input = "from stdin\r\n";
        await _limen.RunAsync("user", "add", "user1", "--groups", "A,B", "--disabled");
        Assert.EndsWith("user1,from stdin,\"A;B\",false\n", await _limen.RunAsync("export", "users", "--with-secrets"));
        await _limen.RunAsync("user", "enable", "user1");
        await _limen.RunAsync("user", "password", "user1", "--password", "new");
        Assert.EndsWith("user1,new,\"A;B\"\n", await _limen.RunAsync("export", "users", "--with-secrets"));
    }

    [Fact]
    public async Task Administrators_need_a_fair_password_and_known_roles_and_the_last_one_stays()
    {
        Assert.Contains("8 to 128", await _limen.RefusedAsync("admin", "add", "a", "--password", "short", "--role", "mnt-admin"));
        Assert.Contains("'boss' is not one of",
            await _limen.RefusedAsync("admin", "add", "a", "--password", "long enough", "--role", "boss"));
        await _limen.RunAsync("admin", "add", "a", "--password", "long enough", "--role", "MnT Admin", "ers-operator");
        Assert.Contains("mnt-admin,ers-operator", await _limen.RunAsync("admin", "list"));
        await _limen.RunAsync("admin", "roles", "a", "--role", "super-admin");
        Assert.Contains("only enabled Super Admin", await _limen.RefusedAsync("admin", "disable", "a"));
    }

    [Theory]
    [InlineData("device list")]
    [InlineData("export users")]
    [InlineData("admin unlock admin")]
    [InlineData("maintenance purge --yes")]
    public async Task A_missing_directory_is_an_error_and_is_not_created(string command)
    {
        Assert.Contains("There is no Limen data in", await _limen.RefusedAsync(command.Split(' ')));
        Assert.False(Directory.Exists(_limen.Data));
    }

    [Theory]
    [InlineData("reset-sessions", "", 1)]
    [InlineData("purge", "no\n", 1)]
    [InlineData("reset-monitoring", "", 1)]
    [InlineData("reset-monitoring", "y\n", 0)]
    [InlineData("purge --yes --keep 7d", "", 0)]
    [InlineData("rebuild-indexes", "", 0)]
    [InlineData("refresh-statistics", "", 0)]
    public async Task Destructive_maintenance_needs_a_yes(string task, string answer, int exitCode)
    {
        await _limen.RunAsync("endpoint", "add", "02005e100001");
        _limen.Input = answer;
        Assert.Equal(exitCode, (await _limen.TryAsync(["maintenance", .. task.Split(' ')])).ExitCode);
    }

    [Fact]
    public void The_program_is_spelled_the_way_that_finds_it()
    {
        var program = _limen.Write("bin/limen", "");
        var directory = Path.GetDirectoryName(program)!;
        Assert.Equal("limen", Shell.Spell(program, directory, directory));
        Assert.Equal(program, Shell.Spell(program, directory, ""));
        Assert.Equal($"dotnet {program}.dll", Shell.Spell("/usr/bin/dotnet", directory, ""));
        var project = Path.GetDirectoryName(_limen.Write("src/Limen/Limen.csproj", ""));
        Assert.Equal(
            $"dotnet run --project {project} --", Shell.Spell(program, $"{project}/../../artifacts/bin/Limen/debug/", ""));
    }

    [Fact]
    public void Foreign_text_cannot_start_a_line_or_steer_the_terminal() =>
        Assert.Equal(@"é\r\n\u001B[2J\u202E\u2028", Printable.Escape("é\r\n\u001B[2J\u202E\u2028"));

    public void Dispose() => _limen.Dispose();
}
