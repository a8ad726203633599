using System.Net;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Limen.Core.Journal;
using Limen.Core.Posture;

namespace Limen.Core.Sessions;

/// <summary>Sessions that age alike.</summary>
internal enum Stage
{
    AwaitingAccounting,
    Accounted,
    Ended,
}

/// <summary>How many sessions are live, and how many of those have a posture result or a profile.</summary>
public readonly record struct SessionCounts(int Active, int Postured, int Profiled);

/// <summary>
/// The sessions in memory, findable by each of their keys, most recently changed first. Sessions that share a key form a ring
/// through links in their entries, so that every change costs the same whether a device has ten sessions or a million.
/// Not thread-safe.
/// </summary>
internal sealed class SessionIndex
{
    private const int Rings = (int)Ring.Stage + 1;

    // Unpredictable, so that nobody can choose names that fall into one ring.
    private readonly ulong _seed = (ulong)Random.Shared.NextInt64();
    private readonly Dictionary<ulong, Entry>[] _heads =
        [.. Enumerable.Range(0, Rings).Select(_ => new Dictionary<ulong, Entry>())];

    // An endpoint has any number of IPv6 addresses; each leads to the latest session that named it.
    private readonly Dictionary<LookupKey, Entry> _byIPv6 = [];

    private enum Ring
    {
        Station,
        AcctSessionId,
        User,
        Source,
        NasAddress,
        FramedAddress,
        AuditSessionId,
        Stage,
    }

    public SessionCounts Counts { get; private set; }

    public int EndedCount { get; private set; }

    public Entry Add(Session session)
    {
        var entry = new Entry(session);
        Link(entry);
        return entry;
    }

    public void Replace(Entry entry, Session session)
    {
        Remove(entry);
        entry.Session = session;
        Link(entry);
    }

    /// <summary>Changes what no key depends on. The session keeps its place, since this is no news from its device.</summary>
    public void Restate(Entry entry, SessionState state)
    {
        Count(entry.Session, -1);
        Count(entry.Session = entry.Session with { State = state }, 1);
    }

    /// <summary>Makes the session the first that a search for its station finds.</summary>
    public void Promote(Entry entry)
    {
        Unlink(entry, (int)Ring.Station);
        Link(entry, (int)Ring.Station);
    }

    public void Remove(Entry entry)
    {
        for (var ring = 0; ring < Rings; ring++)
        {
            Unlink(entry, ring);
        }

        foreach (var key in IPv6Keys(entry.Session))
        {
            if (_byIPv6.GetValueOrDefault(key) == entry)
            {
                _byIPv6.Remove(key);
            }
        }

        Count(entry.Session, -1);
    }

    /// <summary>The sessions with this key. Ended ones are found by station only.</summary>
    public IEnumerable<Entry> Find(LookupKey key) => key.Facet switch
    {
        KeyFacet.Station => Walk(Ring.Station, key),
        KeyFacet.User when key.Mac is { } mac =>
            Walk(Ring.Station, LookupKey.Station(mac)).Where(entry => UserOf(entry.Session) == key).Concat(Walk(Ring.User, key)),
        KeyFacet.User => Walk(Ring.User, key),
        KeyFacet.AuditSessionId => Walk(Ring.AuditSessionId, key),
        KeyFacet.Device => Walk(Ring.NasAddress, key).Concat(Walk(Ring.Source, key)),
        KeyFacet.EndpointAddress => _byIPv6.TryGetValue(key, out var entry) ? [entry] : Walk(Ring.FramedAddress, key),
        _ => In(Stage.AwaitingAccounting).Concat(In(Stage.Accounted)),
    };

    /// <summary>The live sessions whose packets came from this address.</summary>
    public IEnumerable<Entry> From(IPAddress source) => Walk(Ring.Source, LookupKey.Device(source));

    /// <summary>The sessions, live or ended, that a device gave this Acct-Session-Id. Every device counts from 1.</summary>
    public IEnumerable<Entry> Named(IPAddress source, string id) => Walk(Ring.AcctSessionId, LookupKey.AcctSessionId(source, id));

    public IEnumerable<Entry> In(Stage stage) => Walk((int)Ring.Stage, (ulong)stage);

    public Entry? OldestIn(Stage stage) =>
        _heads[(int)Ring.Stage].GetValueOrDefault((ulong)stage)?.Links[(int)Ring.Stage].Previous;

    private static LookupKey? KeyOf(Session session, Ring ring)
    {
        var connection = session.Connection;
        return ring switch
        {
            Ring.Station => connection.StationKey,
            Ring.AcctSessionId when session.Accounting is { } a => LookupKey.AcctSessionId(connection.Nas.Source, a.SessionId),
            _ when !session.IsLive => null,

            // Under MAB the name is the MAC, and the station's ring serves for both.
            Ring.User when UserOf(session) is { } user && (user.Mac is null || user.Mac != connection.Mac) => user,
            Ring.Source => LookupKey.Device(connection.Nas.Source),
            Ring.NasAddress => LookupKey.Device(connection.Nas.Address),
            Ring.FramedAddress when connection.FramedAddress is { } address => LookupKey.EndpointAddress(address),
            Ring.AuditSessionId when connection.AuditSessionId is { } id => LookupKey.AuditSessionId(id),
            _ => null,
        };
    }

    private static LookupKey? UserOf(Session session) => session.UserName is { } name ? LookupKey.User(name) : null;

    private static LookupKey[] IPv6Keys(Session session) => session is { IsLive: true, Connection.FramedIPv6Addresses.Count: > 0 }
        ? [.. session.Connection.FramedIPv6Addresses.Select(LookupKey.EndpointAddress)]
        : [];

    private ulong? HashOf(Session session, int ring) => (Ring)ring == Ring.Stage
        ? (ulong)(!session.IsLive ? Stage.Ended : session.Accounting is null ? Stage.AwaitingAccounting : Stage.Accounted)
        : KeyOf(session, (Ring)ring)?.StableHash(_seed);

    private IEnumerable<Entry> Walk(Ring ring, LookupKey key) => _heads[(int)ring].ContainsKey(key.StableHash(_seed))
        ? Walk((int)ring, key.StableHash(_seed)).Where(entry => KeyOf(entry.Session, ring) == key)
        : [];

    private IEnumerable<Entry> Walk(int ring, ulong hash)
    {
        var head = _heads[ring].GetValueOrDefault(hash);
        for (var entry = head; entry is not null;)
        {
            yield return entry;
            var next = entry.Links[ring].Next;
            entry = next == head ? null : next;
        }
    }

    private void Link(Entry entry)
    {
        for (var ring = 0; ring < Rings; ring++)
        {
            Link(entry, ring);
        }

        foreach (var key in IPv6Keys(entry.Session))
        {
            _byIPv6[key] = entry;
        }

        Count(entry.Session, 1);
    }

    private void Link(Entry entry, int ring)
    {
        if (HashOf(entry.Session, ring) is { } hash)
        {
            ref var head = ref CollectionsMarshal.GetValueRefOrAddDefault(_heads[ring], hash, out _);
            var (next, previous) = head is null ? (entry, entry) : (head, head.Links[ring].Previous!);
            entry.Links[ring] = new() { Next = next, Previous = previous };
            next.Links[ring].Previous = previous.Links[ring].Next = head = entry;
        }
    }

    private void Unlink(Entry entry, int ring)
    {
        if (entry.Links[ring] is not { Next: { } next, Previous: { } previous })
        {
            return;
        }

        var hash = HashOf(entry.Session, ring)!.Value;
        if (next == entry)
        {
            _heads[ring].Remove(hash);
        }
        else
        {
            (previous.Links[ring].Next, next.Links[ring].Previous) = (next, previous);
            ref var head = ref CollectionsMarshal.GetValueRefOrNullRef(_heads[ring], hash);
            head = head == entry ? next : head;
        }

        entry.Links[ring] = default;
    }

    private void Count(Session session, int change)
    {
        if (!session.IsLive)
        {
            EndedCount += change;
            return;
        }

        Counts = new(
            Counts.Active + change,
            Counts.Postured + (session.Posture == PostureStatus.Unknown ? 0 : change),
            Counts.Profiled + (session.Profile is null ? 0 : change));
    }

    internal struct Neighbours
    {
        public Entry? Next;
        public Entry? Previous;
    }

    [InlineArray(Rings)]
    internal struct AllNeighbours
    {
        private Neighbours _first;
    }

    /// <summary>A session's place in the index.</summary>
    internal sealed class Entry(Session session)
    {
        private AllNeighbours _links;

        public Session Session { get; set; } = session;

        public Span<Neighbours> Links => _links;
    }
}
