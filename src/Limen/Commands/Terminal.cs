using System.Text;

namespace Limen.Commands;

/// <summary>What a command has of the outside: its three streams and the environment.</summary>
internal sealed record Terminal(Stream In, TextWriter Out, TextWriter Error, Func<string, string?> Environment)
{
    /// <summary>No secret or answer is anywhere near this long, so more is a file piped in by mistake.</summary>
    private const int MaxLineBytes = 4096;

    /// <summary>Whether a person types the input.</summary>
    public bool IsInteractive { get; private init; }

    /// <summary>Standard output is buffered, since exports are long. What must show at once is flushed by its writer.</summary>
    public static Terminal OfProcess() => new(
        Console.OpenStandardInput(),
        new StreamWriter(Console.OpenStandardOutput(), new UTF8Encoding(false), 1 << 16),
        Console.Error,
        System.Environment.GetEnvironmentVariable)
    {
        IsInteractive = !Console.IsInputRedirected,
    };

    /// <summary>An empty variable counts as unset, since container files often leave them so.</summary>
    public string? Variable(string name) => Environment(name) is { Length: > 0 } value ? value : null;

    /// <summary>Asks without echo, twice for a new secret, or takes the first line of piped input.</summary>
    public string ReadSecret(string what, string flag, bool isNew = true)
    {
        var secret = IsInteractive ? ReadHidden($"Enter the {what}: ") : ReadLine();
        if (string.IsNullOrEmpty(secret))
        {
            throw new Core.OperatorException($"No {what} was given. Pass {flag}, or send it on standard input.");
        }

        return !IsInteractive || !isNew || secret == ReadHidden("Enter it again: ")
            ? secret
            : throw new Core.OperatorException("The two entries differ. Nothing was changed.");
    }

    /// <summary>Only a yes is a yes; the end of input is a no.</summary>
    public bool Confirm(string question)
    {
        Error.Write($"{question} [y/N] ");
        var answer = IsInteractive ? Console.ReadLine() : ReadLine();
        if (!IsInteractive || answer is null)
        {
            Error.WriteLine();
        }

        return answer?.Trim().ToLowerInvariant() is "y" or "yes";
    }

    private string ReadLine()
    {
        var line = new List<byte>();
        while (line.Count < MaxLineBytes && In.ReadByte() is not (-1 or '\n') and var next)
        {
            line.Add((byte)next);
        }

        return Encoding.UTF8.GetString([.. line]).TrimStart('\uFEFF').TrimEnd('\r');
    }

    private string ReadHidden(string prompt)
    {
        // Asking for a key switches echo off, which must happen before the prompt invites typing.
        _ = Console.KeyAvailable;
        Error.Write(prompt);
        var typed = new StringBuilder();
        while (Console.ReadKey(intercept: true) is { Key: not ConsoleKey.Enter, KeyChar: not '\u0004' } key)
        {
            if (key.Key == ConsoleKey.Backspace)
            {
                typed.Length = Math.Max(0, typed.Length - 1);
            }
            else if (!char.IsControl(key.KeyChar))
            {
                typed.Append(key.KeyChar);
            }
        }

        Error.WriteLine();
        return typed.ToString();
    }
}
