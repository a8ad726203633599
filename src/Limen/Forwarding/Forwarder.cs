using System.Collections.Concurrent;
using Limen.Core.Configuration;
using Limen.Core.Forwarding;
using Limen.Core.Operations;
using Limen.Storage;
using Limen.Storage.Forwarding;
using Microsoft.Extensions.Logging;

namespace Limen.Forwarding;

/// <summary>Keeps one <see cref="Feed"/> running for each receiver, for as long as this node keeps house.</summary>
internal sealed class Forwarder(
    DataDirectory directory, IConfigStore config, IDeployment deployment, TimeProvider time, ILogger log)
    : IStatusSource, IAsyncDisposable
{
    private readonly ConcurrentDictionary<Guid, Feed> _feeds = [];

    /// <summary>By name. One that is no longer served here stays, so that its gauges fall to zero instead of freezing.</summary>
    private readonly ConcurrentDictionary<string, Tally> _tallies = [];
    private StoredEvents? _events;

    /// <summary>Follows the configuration and the duty. It waits for no feed.</summary>
    public Task WorkAsync()
    {
        var receivers = config.Current.All<Receiver>();
        if (receivers.Count == 0 && _feeds.IsEmpty)
        {
            return Task.CompletedTask;
        }

        var self = deployment.Self;
        foreach (var (id, feed) in _feeds.Where(each => !self.KeepsHouse || each.Value.Receiver != receivers.Find(each.Key)))
        {
            feed.Stop();
            if (feed.Running.IsCompleted && _feeds.TryRemove(id, out _))
            {
                feed.Dispose();
            }
        }

        foreach (var receiver in receivers.Where(receiver => self.KeepsHouse && !_feeds.ContainsKey(receiver.Id)))
        {
            var tally = _tallies.GetOrAdd(receiver.Name, _ => new());
            (_feeds[receiver.Id] = new(receiver, _events ??= new(directory), new(self.Name), tally, time, log)).Start();
        }

        return Task.CompletedTask;
    }

    /// <summary>Always healthy: a load balancer must not take a node away because another system is down.</summary>
    public IEnumerable<HealthCheck> Health() => _feeds.Values.OrderBy(feed => feed.Receiver.Name, StringComparer.Ordinal)
        .Select(feed => new HealthCheck($"receiver {feed.Receiver.Name}", true, feed.Progress.Describe()));

    public IEnumerable<Metric> Metrics() => _tallies.SelectMany(each => Metrics(each.Key, each.Value));

    public async ValueTask DisposeAsync()
    {
        List<Feed> feeds = [.. _feeds.Values];
        feeds.ForEach(feed => feed.Stop());
        await Task.WhenAll(feeds.Select(feed => feed.Running));
        feeds.ForEach(feed => feed.Dispose());
        _events?.Dispose();
    }

    private Metric[] Metrics(string name, Tally tally)
    {
        var progress = _feeds.Values.FirstOrDefault(feed => feed.Receiver.Name == name)?.Progress;
        var lag = Math.Max(0, (time.GetUtcNow().UtcDateTime - progress?.WaitingSince)?.TotalSeconds ?? 0);
        return
        [
            Of("lag_seconds", "Age of the oldest event in the batch that is being sent.", MetricKind.Gauge, lag),
            Of("failing", "1 if the latest try failed.", MetricKind.Gauge, progress?.Error is null ? 0 : 1),
            Of("events_total", "Events delivered.", MetricKind.Counter, tally.Events),
            Of("failures_total", "Tries that failed.", MetricKind.Counter, tally.Failures),
            Of("gaps_total", "Times that the log was purged of records not yet sent.", MetricKind.Counter, tally.Gaps),
        ];

        Metric Of(string figure, string help, MetricKind kind, double value) =>
            new($"limen_forward_{figure}", help, kind, value, ("receiver", name));
    }
}
