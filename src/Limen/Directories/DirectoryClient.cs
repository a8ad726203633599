using System.Collections.Concurrent;
using Limen.Core.Attempts;
using Limen.Core.Configuration;
using Limen.Core.Operations;
using Limen.Core.Policy;
using Microsoft.Extensions.Logging;

namespace Limen.Directories;

/// <summary>Asks each directory on threads of its own, so that one in trouble delays only those who need it.</summary>
internal sealed partial class DirectoryClient(Func<IEnumerable<LdapDirectory>> configured, TimeProvider time, ILogger log)
    : IDirectoryClient, IStatusSource, IDisposable
{
    private readonly ConcurrentDictionary<Guid, Lane> _lanes = new();

    public async Task<DirectoryAnswer> AskAsync(LdapDirectory directory, string userName, Secret? password)
    {
        var (lane, servers) = LaneOf(directory);
        var lookup = new UserLookup(directory, userName, password, time.GetUtcNow());
        var result = new TaskCompletionSource<DirectoryAnswer>(TaskCreationOptions.RunContinuationsAsynchronously);
        using var limit = time.CreateTimer(
            _ => result.TrySetResult(Failover.Unreachable(
                $"no answer in {directory.TimeoutSeconds} s; {servers.Troubles}".TrimEnd(';', ' '))),
            null,
            servers.Limit,
            Timeout.InfiniteTimeSpan);
        if (!lane.Workers.TryRun(() => result.TrySetResult(Ask(servers, lookup, result.Task))))
        {
            result.TrySetResult(Failover.Unreachable($"{Workers.MaxWaiting} logins are waiting for the directory already"));
        }

        var answer = await result.Task;
        Interlocked.Increment(ref lane.Lookups);
        Interlocked.Add(ref lane.Unanswered, answer.Failure == Step.DirectoryUnreachable ? 1 : 0);
        return answer;
    }

    /// <summary>Always healthy: taking this server out of service would help no login, and end all the others.</summary>
    public IEnumerable<HealthCheck> Health() => Current().Select(each => new HealthCheck(
        $"directory {each.Servers.Directory.Name}",
        Healthy: true,
        each.Servers.Troubles is { Length: > 0 } troubles ? $"down: {troubles}" : "no server is known to be down"));

    public IEnumerable<Metric> Metrics() => Current().SelectMany(each =>
    {
        var (lane, label) = (each.Lane, ("directory", each.Servers.Directory.Name));
        return (Metric[])
        [
            new("limen_directory_lookups_total", "Logins put to a directory", MetricKind.Counter, lane.Lookups, label),
            new("limen_directory_unanswered_total", "Logins that it did not answer", MetricKind.Counter, lane.Unanswered, label),
            new("limen_directory_waiting", "Logins waiting for a connection", MetricKind.Gauge, lane.Workers.Waiting, label),
            new("limen_directory_servers_down", "Servers that count as down", MetricKind.Gauge, each.Servers.ServersDown, label),
        ];
    });

    public void Dispose() => CloseAllBut([]);

    private DirectoryAnswer Ask(Failover servers, UserLookup lookup, Task answered)
    {
        try
        {
            return servers.Ask(lookup, answered);
        }
        catch (Exception e)
        {
            // On a thread of our own it would end the process.
            LogFault(e, servers.Directory.Name);
            return Failover.Unreachable($"an unexpected {e.GetType().Name}; see the log");
        }
    }

    private List<(Lane Lane, Failover Servers)> Current()
    {
        var directories = configured().ToList();
        CloseAllBut([.. directories.Select(directory => directory.Id)]);
        return directories.ConvertAll(LaneOf);
    }

    private (Lane Lane, Failover Servers) LaneOf(LdapDirectory directory)
    {
        var lane = _lanes.GetOrAdd(directory.Id, _ => new());
        lock (lane)
        {
            if (lane.Servers?.Directory != directory)
            {
                lane.Servers?.Dispose();
                lane.Servers = new(directory, lane.Workers, time, log);
            }

            return (lane, lane.Servers!);
        }
    }

    private void CloseAllBut(Guid[] kept)
    {
        foreach (var id in _lanes.Keys.Except(kept))
        {
            if (_lanes.TryRemove(id, out var lane))
            {
                lane.Servers?.Dispose();
            }
        }
    }

    [LoggerMessage(762, LogLevel.Error, "Asking the directory {Directory} failed")]
    private partial void LogFault(Exception exception, string directory);

    /// <summary>What a directory keeps when its settings change, and its present servers.</summary>
    private sealed class Lane
    {
        public long Lookups;
        public long Unanswered;

        public Workers Workers { get; } = new();

        public Failover? Servers { get; set; }
    }
}
