namespace Limen.Testing;

/// <summary>A private network that has no name, and ends with the programs that were started in it.</summary>
public sealed class NetworkNamespace : IDisposable
{
    private static readonly string[] Holder = ["--net", "sh", "-c", "echo $$; exec sleep 900"];

    private readonly List<ChildProcess> _processes;

    private NetworkNamespace(ChildProcess holder) => (_processes, Pid) = ([holder], holder.Log.Trim());

    /// <summary>Of the process that holds it open.</summary>
    public string Pid { get; }

    private string[] Entry =>
        ["--target", Pid, "--net", .. Environment.IsPrivilegedProcess ? [] : (string[])["--user", "--preserve-credentials"]];

    public static Task<NetworkNamespace> CreateAsync() =>
        HoldAsync(new("unshare", Environment.IsPrivilegedProcess ? Holder : ["--map-root-user", .. Holder]));

    /// <summary>Another one, which this one may move interfaces into.</summary>
    public Task<NetworkNamespace> CreateNeighbourAsync() => HoldAsync(new("nsenter", [.. Entry, "unshare", .. Holder]));

    public ChildProcess Start(IEnumerable<string> command, IReadOnlyDictionary<string, string>? environment = null)
    {
        _processes.Add(new("nsenter", [.. Entry, .. command], environment));
        return _processes[^1];
    }

    /// <summary>Runs a command that has to succeed, and returns its output.</summary>
    public async Task<string> RunAsync(params IEnumerable<string> command) =>
        (await ChildProcess.RunAsync("nsenter", [.. Entry, .. command])).Succeeded();

    public void Dispose() => _processes.ForEach(process => process.Dispose());

    private static async Task<NetworkNamespace> HoldAsync(ChildProcess holder) =>
        await holder.BecomesReadyAsync(log => int.TryParse(log, out _))
            ? new(holder)
            : throw new InvalidOperationException($"This user cannot make a network namespace: {holder.Log}");
}
