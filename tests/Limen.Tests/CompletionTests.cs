using Limen.Testing;

namespace Limen.Tests;

public sealed class CompletionTests : IDisposable
{
    private readonly Installation _limen = new();

    public void Dispose() => _limen.Dispose();

    [Theory]
    [InlineData("limen de", "debug demo device")]
    [InlineData("/opt/limen/limen device ", "add list remove")]
    [InlineData("limen --data here  device a", "add")]
    [InlineData("limen serve --https", "--https-port")]
    [InlineData("limen cert import ", "both eap https")]
    [InlineData("limen completion z", "zsh")]
    [InlineData("limen backup ", "")]
    [InlineData("limen user add \"Zoë ", "")]
    public async Task A_line_gets_the_words_that_may_follow(string line, string expected) =>
        Assert.Equal(expected, (await _limen.RunAsync("completion", "bash", "--line", line)).Trim().Replace('\n', ' '));

    [Fact]
    public async Task Another_shell_is_refused() => Assert.Contains("fish", await _limen.RefusedAsync("completion", "csh"));

    /// <summary><c>script</c> gives the shell a terminal. The Tabs are pressed at its prompt, and the line is then run.</summary>
    [Theory]
    [InlineData("bash --norc", "source <(limen completion bash)")]
    [InlineData("zsh -f", "autoload compinit; compinit -uD; source <(limen completion zsh)")]
    public async Task Tab_completes_commands_flags_and_files(string shell, string setUp)
    {
        var keys = $"{setUp}\nlimen conf\tpl\t--sett\tunmis\t\u0001echo got:\nexit\n";
        var result = await ChildProcess.RunAsync("env", [.. Surroundings(), "script", "-qec", shell, "/dev/null"], keys);
        Assert.Contains("got:limen config plan --settings unmistakable.json", result.Output);
    }

    [Fact]
    public async Task Fish_completes_commands_and_files()
    {
        const string Asking = "limen completion fish | source; complete -C 'limen device '; complete -C 'limen backup unmis'";
        var result = await ChildProcess.RunAsync("env", [.. Surroundings(), "fish", "--no-config", "-c", Asking]);
        Assert.Equal("add\nlist\nremove\nunmistakable.json\n", result.Succeeded());
    }

    private string[] Surroundings()
    {
        var home = Path.GetDirectoryName(_limen.Write("unmistakable.json", ""))!;
        File.CreateSymbolicLink(Path.Combine(home, "limen"), Path.ChangeExtension(LimenServer.Program, null));
        return ["--chdir", home, $"HOME={home}", $"PATH={home}:{Environment.GetEnvironmentVariable("PATH")}", "TERM=xterm"];
    }
}
