namespace Limen.Testing;

/// <summary>A throwaway PostgreSQL on a loopback port, with one ordinary user who owns the databases made for them.</summary>
public sealed class Postgres : IDisposable
{
    public const string User = "limen";
    public const string Password = "Db-pass-4-tests";

    private const int StartAttempts = 5;

    private readonly TempDirectory _directory = new();
    private ChildProcess? _process;
    private int _databases;

    public int Port { get; private set; }

    /// <summary>That of all its processes, those that have ended too.</summary>
    public TimeSpan CpuTime =>
        File.ReadAllText($"/proc/{_process!.Id}/task/{_process.Id}/children").Split(' ').Append($"{_process.Id}")
        .Where(id => id.Length > 0).Aggregate(TimeSpan.Zero, (sum, id) => sum + CpuTimeOf(id));

    // It refuses to run as root.
    private static string[] AsOwner => Environment.IsPrivilegedProcess
        ? ["setpriv", "--reuid=postgres", "--regid=postgres", "--clear-groups"]
        : ["env"];

    /// <summary>Starts it, or starts it again on the same data and port.</summary>
    public async Task StartAsync()
    {
        var isNew = Port == 0;
        if (isNew)
        {
            await CreateAsync();
        }

        for (var attempt = 0; attempt < StartAttempts; attempt++)
        {
            // It cannot pick a free port, so we guess one below those that the kernel hands out.
            Port = isNew ? Random.Shared.Next(20_000, 32_000) : Port;
            _process?.Dispose();
            _process = new(
                AsOwner[0],
                [.. AsOwner[1..], Program("postgres"), "-D", _directory["data"], "-h", "127.0.0.1", "-p", $"{Port}", "-k",
                    _directory.Path]);
            if (await _process.BecomesReadyAsync(log => log.Contains("ready to accept connections", StringComparison.Ordinal)))
            {
                await (isNew ? RunAsync("postgres", $"CREATE USER {User} PASSWORD '{Password}'") : Task.CompletedTask);
                return;
            }
        }

        throw new InvalidOperationException($"PostgreSQL did not start:\n{_process!.Log}");
    }

    /// <summary>Stops it as a crash would: no transaction is finished, and the next start recovers from the log.</summary>
    public void Crash()
    {
        _process?.Quit();
        _process?.Dispose();
        _process = null;
    }

    /// <summary>Makes an empty database, and returns its URL.</summary>
    public async Task<string> NewDatabaseAsync()
    {
        var name = $"limen{Interlocked.Increment(ref _databases)}";
        await RunAsync("postgres", $"CREATE DATABASE {name} OWNER {User}");
        return $"postgresql://{User}:{Password}@127.0.0.1:{Port}/{name}";
    }

    /// <summary>Runs SQL as the superuser in a database, given by name or URL, and returns the bare rows.</summary>
    public async Task<string> RunAsync(string database, string sql) => (await ChildProcess.RunAsync(
        Program("psql"),
        ["-XAtq", "-v", "ON_ERROR_STOP=1", "-h", _directory.Path, "-p", $"{Port}", "-U", "postgres", database.Split('/')[^1]],
        sql)).Succeeded().Trim();

    public void Dispose()
    {
        Crash();
        _directory.Dispose();
    }

    // Debian keeps each release's programs outside the PATH.
    private static string Program(string name) => Directory.Exists("/usr/lib/postgresql")
        ? Directory.GetDirectories("/usr/lib/postgresql").Select(release => Path.Combine(release, "bin", name)).Where(File.Exists)
            .Max() ?? name
        : name;

    // Fields 14 to 17 of proc_pid_stat(5), in hundredths of a second.
    private static TimeSpan CpuTimeOf(string id)
    {
        try
        {
            var fields = File.ReadAllText($"/proc/{id}/stat").Split(") ")[^1].Split(' ');
            return TimeSpan.FromMilliseconds(10 * fields[11..15].Sum(long.Parse));
        }
        catch (IOException)
        {
            return TimeSpan.Zero;
        }
    }

    private async Task CreateAsync()
    {
        if (Environment.IsPrivilegedProcess)
        {
            (await ChildProcess.RunAsync("chown", ["postgres", _directory.Path])).Succeeded();
        }

        (await ChildProcess.RunAsync(
            AsOwner[0],
            [
                .. AsOwner[1..], Program("initdb"), "-D", _directory["data"], "-U", "postgres", "-E", "UTF8", "--locale=C",
                    "--no-sync",
                "--auth-local=trust", "--auth-host=scram-sha-256",
            ])).Succeeded();
    }
}
