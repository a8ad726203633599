using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;

namespace Limen.Testing;

/// <summary>A program that we started, with its output captured. Disposing of it kills it.</summary>
public sealed partial class ChildProcess : IDisposable
{
    private const int SigQuit = 3;
    private const int SigTerm = 15;

    private readonly Process _process;
    private readonly StringBuilder _output = new();
    private readonly StringBuilder _error = new();
    private readonly Task _captured;

    public ChildProcess(string program, IEnumerable<string> arguments, IReadOnlyDictionary<string, string>? environment = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // The developer's own settings must not reach a server under test.
        foreach (var name in start.Environment.Keys.Where(name => name.StartsWith("LIMEN_", StringComparison.Ordinal)).ToList())
        {
            start.Environment.Remove(name);
        }

        if (start.Environment.ContainsKey("SHORT_LIVED_CHILDREN"))
        {
            // Such a .NET program ends before compiling its hot methods a second time has paid.
            start.Environment["DOTNET_TC_CallCounting"] = "0";
        }

        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        _process = Process.Start(start)!;
        _captured = Task.WhenAll(Capture(_process.StandardOutput, _output), Capture(_process.StandardError, _error));
    }

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    /// <summary>Standard output so far, and then standard error.</summary>
    public string Log => Read(_output) + Read(_error);

    public TimeSpan CpuTime => _process.TotalProcessorTime;

    public long ResidentBytes => MemoryStatus("VmRSS:");

    public long PeakResidentBytes => MemoryStatus("VmHWM:");

    /// <summary>Runs a program to its end.</summary>
    public static async Task<CommandResult> RunAsync(string program, IEnumerable<string> arguments, string input = "")
    {
        using var child = new ChildProcess(program, arguments);
        await child._process.StandardInput.WriteAsync(input);
        child._process.StandardInput.Close();
        return await child.WaitAsync();
    }

    /// <summary>Waits until the program has printed what shows that it is ready. False if it ended instead.</summary>
    public async Task<bool> BecomesReadyAsync(Func<string, bool> isReady)
    {
        await Eventually.TrueAsync($"{_process.StartInfo.FileName} to start", () => HasExited || isReady(Log));
        return !HasExited;
    }

    public async Task<CommandResult> WaitAsync()
    {
        await Task.WhenAll(_process.WaitForExitAsync(), _captured).WaitAsync(Eventually.Patience);
        return new(_process.ExitCode, Read(_output), Read(_error));
    }

    /// <summary>Sends SIGTERM and waits for the end.</summary>
    public Task<CommandResult> TerminateAsync() => !HasExited && Signal(_process.Id, SigTerm) == 0
        ? WaitAsync()
        : throw new InvalidOperationException($"The program had already ended:\n{Log}");

    /// <summary>Sends SIGQUIT and waits for the end.</summary>
    public void Quit()
    {
        if (!HasExited && Signal(_process.Id, SigQuit) == 0)
        {
            _process.WaitForExit();
        }
    }

    /// <summary>Does what <c>kill -9</c> does.</summary>
    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }

    // Reading a pipe blocks, and enough blocked pool threads would stall every test.
    private static Task Capture(StreamReader reader, StringBuilder text) => Task.Factory.StartNew(
        () =>
        {
            var buffer = new char[4096];
            for (int count; (count = reader.Read(buffer)) > 0;)
            {
                lock (text)
                {
                    text.Append(buffer, 0, count);
                }
            }
        },
        CancellationToken.None,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);

    private static string Read(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }

    private long MemoryStatus(string field)
    {
        var line = File.ReadLines($"/proc/{_process.Id}/status").First(line => line.StartsWith(field, StringComparison.Ordinal));
        return 1024 * long.Parse(line[field.Length..^"kB".Length], CultureInfo.InvariantCulture);
    }

    [LibraryImport("libc", EntryPoint = "kill")]
    private static partial int Signal(int pid, int signal);
}
