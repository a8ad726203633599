using System.Collections.Concurrent;
using Limen.Core.Audit;
using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Operations;

namespace Limen.Core.Profiling;

/// <summary>How long, and how many, endpoints are kept that nobody enrolled.</summary>
public sealed record ProfilerLimits
{
    public TimeSpan SeenRetention { get; init; } = TimeSpan.FromDays(30);

    public int MaxSeen { get; init; } = 100_000;
}

/// <summary>
/// Turns what the probes observe into changes of endpoints. A probe only queues; <see cref="WorkAsync"/> stores many
/// observations in one change. Devices repeat the same clues all day, and those are passed over before they are even parsed.
/// </summary>
public sealed class Profiler(IConfigStore config, IMacVendors vendors, ProfilerLimits limits, TimeProvider time)
    : IStatusSource
{
    /// <summary>What overflows is not remembered as observed, so it counts when the device next repeats it.</summary>
    private const int MaxQueued = 50_000;

    /// <summary>A change holds up the APIs' writes while it lasts.</summary>
    private const int BatchSize = 1000;

    private const int RecentSlots = 1 << 20;

    private static readonly TimeSpan PurgeInterval = TimeSpan.FromMinutes(10);

    private static readonly Probe[] Probes = Enum.GetValues<Probe>();

    private readonly ConcurrentQueue<Observation> _queue = new();
    private readonly int[] _recent = new int[RecentSlots];
    private readonly long[] _observed = new long[Probes.Length];
    private Table<EndpointProfile>? _classifiedBy;
    private long? _lastPurge;
    private int _queued;
    private int _seen;
    private long _dropped;

    private DateTime Now => time.GetUtcNow().UtcDateTime;

    /// <summary>Offers what a packet says. It does not block.</summary>
    /// <param name="mac">Whom it is about.</param>
    /// <param name="source">The probe.</param>
    /// <param name="digest">A hash of the bytes that the clues come from.</param>
    /// <param name="packet">Passed to <paramref name="read"/>.</param>
    /// <param name="read">Parses the clues. It is called only if the digest differs from this endpoint's last.</param>
    public void Offer<T>(MacAddress mac, Probe source, int digest, T packet, Func<T, ValueList<NamedValue>> read)
    {
        // The day is part of it so that LastSeen keeps up. Each MAC's day begins at its own time, which spreads those writes.
        ref var last = ref Recent(mac, source);
        var day = (Now.Ticks + ((uint)HashCode.Combine(mac) % 86_400 * TimeSpan.TicksPerSecond)) / TimeSpan.TicksPerDay;
        var mark = HashCode.Combine(mac, digest, day) | 1;
        if (last == mark)
        {
            return;
        }

        if (_queued >= MaxQueued)
        {
            Interlocked.Increment(ref _dropped);
            return;
        }

        last = mark;
        _queue.Enqueue(new(mac, source, read(packet)));
        Interlocked.Increment(ref _queued);
        Interlocked.Increment(ref _observed[(int)source]);
    }

    /// <summary>Takes note of a change of the configuration, after which a repeated packet may be news again.</summary>
    public void Notice(IReadOnlyList<Change> changes)
    {
        if (changes.Any(change => change.Entity is EndpointProfile))
        {
            Array.Clear(_recent);
        }

        foreach (var change in changes)
        {
            var after = change.After as Endpoint;
            if (change.Before is Endpoint before && (after is null || HasLost(before, after)))
            {
                Array.ForEach(Probes, probe => Recent(before.Mac, probe) = 0);
            }
            else if (after?.Findings is { } findings && (change.Before as Endpoint)?.Findings is null
                && !findings.Clues.Any(clue => clue.Source == Probe.Radius))
            {
                // What its logins show was not worth storing until now.
                Recent(after.Mac, Probe.Radius) = 0;
            }
        }
    }

    /// <summary>Stores what is queued, classifies anew if the profiles changed, and purges. For one caller at a time.</summary>
    public async Task WorkAsync()
    {
        var interval = limits.SeenRetention < PurgeInterval ? limits.SeenRetention : PurgeInterval;
        if (_lastPurge is not { } last || time.GetElapsedTime(last) >= interval || _seen >= limits.MaxSeen)
        {
            await PurgeAsync();
        }

        var snapshot = config.Current;
        if (_classifiedBy != snapshot.All<EndpointProfile>())
        {
            await ChangeAsync(
                snapshot.All<Endpoint>().Where(
                    known => known.Findings is not null && ProfilingRules.Classify(known, snapshot, vendors) != known),
                (known, edit) => edit.Put(ProfilingRules.Classify(known, edit.Config, vendors)));
            _classifiedBy = snapshot.All<EndpointProfile>();
        }

        for (var batches = MaxQueued / BatchSize; batches > 0 && !_queue.IsEmpty; batches--)
        {
            await StoreBatchAsync();
        }
    }

    public IEnumerable<Metric> Metrics() =>
    [
        .. Probes.Select(probe => new Metric(
            "limen_profiler_observations_total", "Packets with news for the profiler.", MetricKind.Counter,
            _observed[(int)probe], ("probe", probe.ToString().ToLowerInvariant()))),
        new("limen_profiler_dropped_total", "Observations that found no room.", MetricKind.Counter, _dropped),
        new("limen_profiler_queued", "Observations not yet stored.", MetricKind.Gauge, _queued),
    ];

    private static bool HasLost(Endpoint before, Endpoint after) =>
        (after.Findings?.Clues.Count ?? 0) < before.Findings?.Clues.Count
        || (before.ProfileId is not null && after.ProfileId is null)
        || (before.StaticProfile && !after.StaticProfile);

    /// <summary>The mark of what this probe last saw of this endpoint, or of another that shares the slot; 0 for none.</summary>
    private ref int Recent(MacAddress mac, Probe source) => ref _recent[HashCode.Combine(mac, source) & (RecentSlots - 1)];

    private async Task StoreBatchAsync()
    {
        var (snapshot, now) = (config.Current, Now);
        var news = new List<(Observation Observation, Endpoint? Known, Endpoint? Next)>();
        var macs = new HashSet<MacAddress>();
        for (var taken = 0; taken < BatchSize && _queue.TryDequeue(out var observation); taken++)
        {
            Interlocked.Decrement(ref _queued);
            var known = snapshot.FindEndpoint(observation.Mac);
            var next = ProfilingRules.Observe(known, observation, snapshot, vendors, now);
            if (next != known || macs.Contains(observation.Mac))
            {
                news.Add((observation, known, next));
                macs.Add(observation.Mac);
            }
        }

        try
        {
            await (news.Count == 0 ? Task.CompletedTask : config.ChangeAsync(Actor.Profiler, "profile", Store));
        }
        catch
        {
            Array.Clear(_recent);
            throw;
        }

        // The work was done outside the change, and is done again only if something changed meanwhile.
        void Store(ConfigEdit edit)
        {
            var isCurrent = edit.Config.All<EndpointProfile>() == snapshot.All<EndpointProfile>()
                && edit.Config.All<EndpointGroup>() == snapshot.All<EndpointGroup>();
            foreach (var (observation, known, next) in news)
            {
                var latest = edit.Config.FindEndpoint(observation.Mac);
                var stands = isCurrent && ReferenceEquals(latest, known);
                Put(latest, stands ? next : ProfilingRules.Observe(latest, observation, edit.Config, vendors, now), edit);
            }
        }
    }

    private void Put(Endpoint? known, Endpoint? next, ConfigEdit edit)
    {
        if (known is null && next is not null && _seen >= limits.MaxSeen)
        {
            Interlocked.Increment(ref _dropped);
            Array.ForEach(Probes, probe => Recent(next.Mac, probe) = 0);
        }
        else if (next is { Mac.IsOneDevice: true })
        {
            _seen += known is null ? 1 : 0;
            edit.Put(next);
        }
    }

    // At the cap a twentieth goes at once, so that a stream of made-up MACs does not cost a scan each.
    private async Task PurgeAsync()
    {
        var cutoff = time.Cutoff(limits.SeenRetention);
        var seen = config.Current.All<Endpoint>().Where(endpoint => endpoint.Seen)
            .OrderBy(endpoint => endpoint.Findings?.LastSeen).ToList();
        var excess = seen.Count >= limits.MaxSeen ? seen.Count - limits.MaxSeen + 1 + (limits.MaxSeen / 20) : 0;
        var due = seen
            .TakeWhile((endpoint, index) => index < excess || !(endpoint.Findings?.LastSeen > cutoff))
            .ToList();
        await ChangeAsync(due, (known, edit) =>
        {
            if (known.Seen)
            {
                edit.Delete(known);
            }
        });
        _seen = seen.Count - due.Count;
        _lastPurge = time.GetTimestamp();
    }

    private async Task ChangeAsync(IEnumerable<Endpoint> endpoints, Action<Endpoint, ConfigEdit> change)
    {
        foreach (var batch in endpoints.Chunk(BatchSize))
        {
            await config.ChangeAsync(Actor.Profiler, "tidy", edit => batch
                .Select(endpoint => edit.Config.All<Endpoint>().Find(endpoint.Id)).OfType<Endpoint>().ToList()
                .ForEach(known => change(known, edit)));
        }
    }
}
