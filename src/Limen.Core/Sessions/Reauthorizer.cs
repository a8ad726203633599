using System.Collections.Concurrent;
using Limen.Core.Attempts;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Journal;
using Limen.Core.Operations;
using Limen.Core.Policy;
using Limen.Core.Posture;
using Limen.Core.Profiling;

namespace Limen.Core.Sessions;

/// <summary>
/// Keeps sessions in step with their endpoints. When a profile, a posture or a suspicion changes, it puts the session's login
/// through the policy again, and asks the device to reauthenticate only if that gives something else.
/// </summary>
public sealed class Reauthorizer(
    IConfigStore config, SessionTracker sessions, SessionQueries queries, ICoaSender coa, TimeProvider time) : IStatusSource
{
    /// <summary>An endpoint gets this many CoAs in a <see cref="Window"/>; a further one waits for the next.</summary>
    private const int MaxPerWindow = 5;

    /// <summary>Leaves room among the CoAs in flight for those that operators ask for.</summary>
    private const int MaxInFlight = 128;

    private static readonly TimeSpan Window = TimeSpan.FromMinutes(1);

    /// <summary>How long a CoA is not repeated for the same login and the same result.</summary>
    private static readonly TimeSpan Memory = 10 * Window;

    /// <summary>A login decided just before a change may be recorded just after it, so each is looked at twice.</summary>
    private static readonly TimeSpan SecondLook = TimeSpan.FromSeconds(1);

    private readonly Lock _gate = new();
    private readonly Lock _updating = new();
    private readonly Dictionary<MacAddress, (DateTime At, bool LookAgain)> _due = [];
    private readonly Dictionary<MacAddress, Sent> _sent = [];

    /// <summary>A login does not record whether its endpoint was suspected, so a change of that is kept for a while.</summary>
    private readonly ConcurrentDictionary<MacAddress, DateTime> _suspicionChanged = [];
    private volatile bool _everyone = true;
    private int _inFlight;
    private long _asked;

    /// <summary>
    /// Among several nodes, each sees to the sessions that it last heard of, and the housekeeper to a dead node's.
    /// </summary>
    public IDeployment? Deployment { get; init; }

    private DateTime Now => time.GetUtcNow().UtcDateTime;

    /// <summary>Takes note of a change of the configuration.</summary>
    public void Notice(IReadOnlyList<Change> changes)
    {
        foreach (var change in changes)
        {
            if (change.Entity is Endpoint endpoint && Differs(change.Before as Endpoint, change.After as Endpoint))
            {
                if ((change.Before as Endpoint)?.Findings?.Spoofing != (change.After as Endpoint)?.Findings?.Spoofing)
                {
                    _suspicionChanged[endpoint.Mac] = Now;
                }

                Schedule(endpoint.Mac, Now, lookAgain: true);
            }
            else if (change.Entity is PostureRequirement or EndpointProfile or LogicalProfile or EndpointGroup)
            {
                _everyone = true;
            }
        }
    }

    /// <summary>Takes note of accounting, which may have opened a session without a login to bring its state.</summary>
    public void Notice(MacAddress mac)
    {
        if (config.Current.FindEndpoint(mac) is { ProfileId: not null } or { Findings.Reports.Count: > 0 }
            && sessions.FindLive(LookupKey.Station(mac)) is { Login: null, Profile: null, Posture: PostureStatus.Unknown })
        {
            Schedule(mac, Now, lookAgain: false);
        }
    }

    /// <summary>Looks at every session again, since some may have become this node's.</summary>
    public void NoticeNodes() => _everyone = true;

    /// <summary>Makes the endpoint's session show its present state at once. Any CoA follows in the next round.</summary>
    public void CatchUp(MacAddress mac) => Update(mac);

    /// <summary>Does what is due. For one caller at a time.</summary>
    public async Task WorkAsync()
    {
        var now = Now;
        if (_everyone)
        {
            _everyone = false;
            ScheduleEveryone(now);
        }

        var due = TakeDue(now);
        foreach (var (index, (mac, lookAgain)) in due.Index())
        {
            if (lookAgain)
            {
                Schedule(mac, now + SecondLook, lookAgain: false);
            }

            try
            {
                await ReconcileAsync(mac, now);
            }
            catch
            {
                // Nothing is dropped, and one that keeps failing does not hold up the others.
                Schedule(mac, now + Window, lookAgain: false);
                due[(index + 1)..].ForEach(rest => Schedule(rest.Mac, now, rest.LookAgain));
                throw;
            }
        }

        foreach (var old in _suspicionChanged.Where(entry => now - entry.Value > Memory))
        {
            _suspicionChanged.TryRemove(old);
        }

        foreach (var (mac, _) in _sent.Where(sent => now - sent.Value.WindowStart > Memory))
        {
            _sent.Remove(mac);
        }
    }

    public IEnumerable<Metric> Metrics() =>
        [new("limen_reauthorizations_total", "CoAs sent because a profile or a posture changed.", MetricKind.Counter, _asked)];

    // A group can decide which posture requirements apply.
    private static bool Differs(Endpoint? before, Endpoint? after) =>
        before?.ProfileId != after?.ProfileId || before?.Findings?.Spoofing != after?.Findings?.Spoofing
        || (before?.Findings?.Reports ?? []) != (after?.Findings?.Reports ?? [])
        || (after?.Findings?.Reports.Count > 0 && before?.GroupId != after.GroupId);

    private static SessionState StateOf(Endpoint? endpoint, ConfigSnapshot snapshot, PostureState posture) =>
        new(endpoint?.ProfileId is { } id ? snapshot.All<EndpointProfile>().Find(id)?.Name : null, posture.Status);

    private static bool HasMoved(Session session) =>
        session.Login is { Verdict: var verdict } && session.State != new SessionState(verdict.EndpointProfile, verdict.Posture);

    private bool IsOurs(Session session) => Deployment is not { Self: var self } deployment
        || (session.Connection.Nas.Node is { } node && deployment.IsConnected(node) ? node == self.Name : self.KeepsHouse);

    // A session that has moved may still be owed a CoA that a restart interrupted.
    private void ScheduleEveryone(DateTime now)
    {
        var snapshot = config.Current;
        foreach (var endpoint in snapshot.All<Endpoint>().Where(endpoint => endpoint.Findings?.Reports.Count > 0))
        {
            if (PostureState.Of(endpoint, snapshot, now).Until is { } until)
            {
                Schedule(endpoint.Mac, until, lookAgain: true);
            }
        }

        foreach (var session in sessions.Live())
        {
            if (session.Connection.Mac is { } mac && snapshot.FindEndpoint(mac) is var endpoint
                && (HasMoved(session) || session.State != StateOf(endpoint, snapshot, PostureState.Of(endpoint, snapshot, now))))
            {
                Schedule(mac, now, lookAgain: false);
            }
        }
    }

    private void Schedule(MacAddress mac, DateTime at, bool lookAgain)
    {
        lock (_gate)
        {
            _due[mac] = _due.TryGetValue(mac, out var known) && known.At <= at
                ? (known.At, known.LookAgain || (lookAgain && at <= Now))
                : (at, lookAgain);
        }
    }

    private List<(MacAddress Mac, bool LookAgain)> TakeDue(DateTime now)
    {
        lock (_gate)
        {
            var due = _due.Where(entry => entry.Value.At <= now).Select(entry => (entry.Key, entry.Value.LookAgain)).ToList();
            due.ForEach(entry => _due.Remove(entry.Key));
            return due;
        }
    }

    // The configuration is read inside the lock, so that an older state is never recorded after a newer one.
    private (ConfigSnapshot Config, Session? Session) Update(MacAddress mac)
    {
        lock (_updating)
        {
            var snapshot = config.Current;
            var endpoint = snapshot.FindEndpoint(mac);
            var posture = PostureState.Of(endpoint, snapshot, Now);
            if (posture.Until is { } until)
            {
                Schedule(mac, until, lookAgain: true);
            }

            var (session, state) = (sessions.FindLive(LookupKey.Station(mac)), StateOf(endpoint, snapshot, posture));
            if (session is not null && session.State != state)
            {
                sessions.Record(new EndpointChanged(mac, state));
                session = session with { State = state };
            }

            return (snapshot, session);
        }
    }

    // A report that only renews a status must not carry some unrelated edit of the policy to the session.
    private async Task ReconcileAsync(MacAddress mac, DateTime now)
    {
        var (snapshot, session) = Update(mac);
        if (session?.Login is not { } summary || !(HasMoved(session) || _suspicionChanged.ContainsKey(mac)) || !IsOurs(session))
        {
            return;
        }

        var (login, clock) = (await queries.InFullAsync(summary), time.GetLocalNow());
        var verdict = login.Request.IsEmpty ? null : Replay.Decide(snapshot, login, clock, clock).Verdict;
        if (verdict?.GivesTheSameAs(login.Verdict) != true)
        {
            Ask(mac, session, verdict, now);
        }
    }

    /// <param name="mac">The endpoint.</param>
    /// <param name="session">Its session.</param>
    /// <param name="expected">What a new login would get; null if that cannot be told, and only a new login can say.</param>
    /// <param name="now">The time.</param>
    private void Ask(MacAddress mac, Session session, Verdict? expected, DateTime now)
    {
        var sent = _sent.GetValueOrDefault(mac);
        if (sent is not null && sent.LoginId == session.Login!.Id
            && (sent.Expected?.GivesTheSameAs(expected) ?? expected is null))
        {
            return;
        }

        var (start, count) = sent is not null && now - sent.WindowStart < Window ? (sent.WindowStart, sent.Count) : (now, 0);
        if (count >= MaxPerWindow || _inFlight >= MaxInFlight)
        {
            Schedule(mac, count >= MaxPerWindow ? start + Window : now + SecondLook, lookAgain: false);
            return;
        }

        _sent[mac] = new(session.Login!.Id, expected, start, count + 1);
        _asked++;
        Interlocked.Increment(ref _inFlight);
        _ = coa.SendAsync(session, CoaAction.Reauthenticate)
            .ContinueWith(_ => Interlocked.Decrement(ref _inFlight), TaskScheduler.Default);
    }

    private sealed record Sent(long LoginId, Verdict? Expected, DateTime WindowStart, int Count);
}
