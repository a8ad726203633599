namespace Limen.Testing;

/// <summary>What a program left behind when it ended.</summary>
public sealed record CommandResult(int ExitCode, string Output, string Error)
{
    /// <summary>The output of a program that has to succeed.</summary>
    public string Succeeded() =>
        ExitCode == 0 ? Output : throw new InvalidOperationException($"The program ended with {ExitCode}:\n{Output}{Error}");
}
