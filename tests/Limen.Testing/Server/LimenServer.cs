using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;

namespace Limen.Testing;

/// <summary>The built <c>limen</c> program, with a data directory of its own, on free ports of a loopback address.</summary>
public sealed partial class LimenServer : IDisposable
{
    public const string AdminPassword = "Admin-pass-4-tests";

    private readonly TempDirectory _directory = new();
    private ChildProcess? _process;
    private LimenApi? _api;

    /// <summary>
    /// The build that the calling script has just published. Without a script, that of the same configuration (debug or release)
    /// as the one that is running, which was built with it. Neither can be stale.
    /// </summary>
    public static string Program { get; } = System.Environment.GetEnvironmentVariable("PUBLISHED_LIMEN") ?? Path.GetFullPath(
        Path.Combine(AppContext.BaseDirectory, "../../Limen", new DirectoryInfo(AppContext.BaseDirectory).Name, "limen.dll"));

    public IPAddress Address { get; init; } = IPAddress.Loopback;

    /// <summary>Flags of <c>limen serve</c>, with their values.</summary>
    public Dictionary<string, string> Settings { get; } = new()
    {
        ["--https-port"] = "0",
        ["--ers-port"] = "0",
        ["--auth-port"] = "0",
        ["--acct-port"] = "0",
    };

    public Dictionary<string, string> Environment { get; } = new() { ["LIMEN_ADMIN_PASSWORD"] = AdminPassword };

    public string DataDirectory { get => field ?? _directory["data"]; init; }

    /// <summary>Runs <c>limen demo</c>, which has a data directory of its own.</summary>
    public bool IsDemo { get; set; }

    /// <summary>A command that the server is run under. It must become the server, as by <c>exec</c>.</summary>
    public string[] Wrapper { get; set; } = [];

    public string CaCertificate => Path.Combine(DataDirectory, "certs", "ca.pem");

    public ChildProcess Process => _process ?? throw new InvalidOperationException("The server was never started.");

    /// <summary>The HTTPS side, as the administrator.</summary>
    public LimenApi Api => _api ??= ApiAs("admin", AdminPassword);

    public IPEndPoint Https => Announced(HttpsLine());

    public IPEndPoint Ers => Announced(ErsLine());

    public RadiusPorts Radius => new(Announced(AuthenticationLine()), Announced(AccountingLine()));

    public LimenApi ApiAs(string name, string password) => new(Https, CaCertificate, name, password);

    /// <summary>Starts the server, or starts it again on the same data after it has ended, and waits until it serves.</summary>
    public async Task StartAsync()
    {
        Launch();
        if (!await Process.BecomesReadyAsync(log => BannerEnd().IsMatch(log)))
        {
            throw new InvalidOperationException($"The server did not start:\n{Process.Log}");
        }
    }

    /// <summary>Runs a server that is expected to refuse to start.</summary>
    public Task<CommandResult> FailToStartAsync()
    {
        Launch();
        return Process.WaitAsync();
    }

    /// <summary>Runs a command on this server's data, with nothing on standard input.</summary>
    public Task<CommandResult> TryRunAsync(params string[] command) =>
        ChildProcess.RunAsync("dotnet", [Program, .. command, "--data", DataDirectory]);

    /// <summary>Runs a command that has to succeed, and returns its output.</summary>
    public async Task<string> RunAsync(params string[] command) => (await TryRunAsync(command)).Succeeded();

    public Task ImportAsync(string kind, string header, params IEnumerable<string> rows) =>
        RunAsync("import", kind, _directory.Write($"{kind}.csv", rows.Prepend(header)));

    public void Dispose()
    {
        _api?.Dispose();
        _process?.Dispose();
        _directory.Dispose();
    }

    private void Launch()
    {
        _api?.Dispose();
        _api = null;
        _process?.Dispose();
        string[] settings = [.. Settings.SelectMany(setting => new[] { setting.Key, setting.Value })];
        string[] command = IsDemo ? ["demo"] : ["serve", "--data", DataDirectory, "--bind", $"{Address}"];
        if (IsDemo)
        {
            // A demo that is killed cannot delete its directory, so it is made inside ours.
            Environment["TMPDIR"] = Directory.CreateDirectory(DataDirectory).FullName;
        }

        string[] line = [.. Wrapper, "dotnet", Program, .. command, .. settings];
        _process = new(line[0], line[1..], Environment);
    }

    private IPEndPoint Announced(Regex line) => line.Match(Process.Log) is { Success: true } match
        ? new(Address, int.Parse(match.Groups["port"].Value, CultureInfo.InvariantCulture))
        : throw new InvalidOperationException($"The banner has no line like {line}:\n{Process.Log}");

    [GeneratedRegex(@"HTTPS +\S+:(?<port>\d+)")]
    private static partial Regex HttpsLine();

    [GeneratedRegex(@"ERS API +\S+:(?<port>\d+)")]
    private static partial Regex ErsLine();

    [GeneratedRegex(@"RADIUS authentication +\S+:(?<port>\d+)")]
    private static partial Regex AuthenticationLine();

    [GeneratedRegex(@"RADIUS accounting +\S+:(?<port>\d+)")]
    private static partial Regex AccountingLine();

    [GeneratedRegex("curl --cacert")]
    private static partial Regex BannerEnd();
}
