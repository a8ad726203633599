using System.Text;
using Limen.Commands;

namespace Limen.Tests;

internal sealed record Outcome(int ExitCode, string Out, string Error);

/// <summary>A scratch directory, and the command line run on it inside this process.</summary>
internal sealed class Installation : IDisposable
{
    public static readonly string[] FreePorts = ["--https-port", "0", "--ers-port", "0", "--auth-port", "0", "--acct-port", "0"];

    private readonly DirectoryInfo _root = Directory.CreateTempSubdirectory("limen-test-");

    public string Data => Path.Combine(_root.FullName, "data");

    public Dictionary<string, string> Variables { get; } = [];

    public string Input { get; set; } = "";

    public string Write(string name, string text, Encoding? encoding = null)
    {
        var path = Path.Combine(_root.FullName, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllText(path, text, encoding ?? new UTF8Encoding(false));
        return path;
    }

    public Terminal Terminal(TextWriter output, TextWriter error) =>
        new(new MemoryStream(Encoding.UTF8.GetBytes(Input)), output, error, Variables.GetValueOrDefault);

    /// <summary>A server that starts is stopped at once.</summary>
    public async Task<Outcome> TryAsync(params string[] args)
    {
        using StringWriter output = new() { NewLine = "\n" }, error = new() { NewLine = "\n" };
        var code =
            await CommandLine.RunAsync([.. args, "--data", Data], Terminal(output, error), new CancellationToken(canceled: true));
        return new(code, output.ToString(), error.ToString());
    }

    public async Task<string> RunAsync(params string[] args)
    {
        var outcome = await TryAsync(args);
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        return outcome.Out;
    }

    public async Task<string> RefusedAsync(params string[] args)
    {
        var outcome = await TryAsync(args);
        Assert.NotEqual(0, outcome.ExitCode);
        return outcome.Error;
    }

    public Task<string> ImportAsync(string kind, string csv) => RunAsync("import", kind, Write("in.csv", csv));

    public void Dispose() => _root.Delete(recursive: true);
}
