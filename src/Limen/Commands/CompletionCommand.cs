using System.CommandLine;

namespace Limen.Commands;

/// <summary>The scripts know no command. At each Tab they hand back the line, so they never fall behind a release.</summary>
internal static class CompletionCommand
{
    private static readonly Dictionary<string, string> Scripts = new()
    {
        ["bash"] = """
            _limen() {
                mapfile -t COMPREPLY < <("${1/#\~/$HOME}" completion bash --line "${COMP_LINE:0:COMP_POINT}" 2>/dev/null)
            }
            complete -o default -F _limen limen
            """,
        ["zsh"] = """
            #compdef limen
            _limen() {
                local -a choices
                choices=(${(f)"$(${~words[1]} completion zsh --line "${words[1,CURRENT-1]} $PREFIX" 2>/dev/null)"})
                compadd -a choices || _files
            }
            if [[ $funcstack[1] == _limen ]]; then _limen; else compdef _limen limen; fi
            """,
        ["fish"] = """
            function __limen_choices
                set -l line (commandline --current-process --cut-at-cursor | string collect)
                set -g __limen_found (limen completion fish --line "$line" 2>/dev/null)
                set -q __limen_found[1]
            end
            complete --command limen --condition __limen_choices --no-files --arguments '$__limen_found'
            """,
    };

    public static Verb Create()
    {
        var shell = Inputs.Word("SHELL", "bash, zsh or fish").AcceptOnlyFromAmong([.. Scripts.Keys]);
        var line = new Option<string>("--line") { Hidden = true };
        return new("completion", "Print the script that lets a shell complete commands and flags", [shell, line], call =>
        {
            foreach (var text in call.Get(line) is { } typed ? Choices(typed) : [Scripts[call.Get(shell)]])
            {
                call.Terminal.Out.WriteLine(text);
            }

            return Task.CompletedTask;
        });
    }

    /// <summary>Flags are offered only after a dash, so that elsewhere the shell can fall back on the names of files.</summary>
    private static IEnumerable<string> Choices(string line)
    {
        var arguments = line.TrimStart().Split(' ', 2) is [_, var rest] ? rest : "";
        var word = arguments[(arguments.LastIndexOf(' ') + 1)..];
        return CommandLine.Build().Parse(arguments, new() { ResponseFileTokenReplacer = null })
            .GetCompletions(arguments.Length)
            .Select(choice => choice.Label)
            .Where(label => label.StartsWith(word, StringComparison.Ordinal))
            .Where(label => word is ['-', ..] ? label is ['-', '-', ..] : label is not ['-' or '/', ..])
            .Distinct();
    }
}
