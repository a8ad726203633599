using System.Net;
using Limen.Core.Collections;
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

/// <summary>The sessions in memory, findable by each of their keys, most recently changed first. Not thread-safe.</summary>
internal sealed class SessionIndex(Func<Session, PackedSession> pack)
{
    /// <summary>How many sessions are kept unpacked; enough that those a packet is compared with seldom collide.</summary>
    private const int Unpacked = 256;

    // Unpredictable, so that nobody can choose names that fall into one ring.
    private readonly ulong _seed = (ulong)Random.Shared.NextInt64();
    private readonly Rings[] _rings = [.. Enum.GetValues<Ring>().Select(_ => new Rings())];
    private readonly List<Entry> _entries = [];
    private readonly Stack<Entry> _unused = [];

    // By slot. In the entries these young objects would make each collection scan old memory all over the heap.
    private readonly (int Slot, Session? Session)[] _unpacked = new (int, Session?)[Unpacked];

    // An endpoint has any number of IPv6 addresses; each leads to the latest session that named it.
    private readonly Dictionary<LookupKey, Entry> _byIPv6 = [];

    // Each copy of the sessions ends an epoch. What was packed before it is not overwritten while the copy may be read.
    private long _epoch;
    private long _frozenBefore;
    private int _lent;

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
        if (!_unused.TryPop(out var entry))
        {
            _entries.Add(entry = new(this, _entries.Count));
        }

        Link(entry, session);
        return entry;
    }

    public void Replace(Entry entry, Session session)
    {
        Forget(entry);
        Link(entry, session);
    }

    /// <summary>Changes what no key depends on. The session keeps its place, since this is no news from its device.</summary>
    public void Restate(Entry entry, SessionState state)
    {
        Count(entry.Session, -1);
        Count(entry.Session = entry.Session with { State = state }, 1);
    }

    /// <summary>Makes the session the first that a search for its station finds.</summary>
    public void Promote(Entry entry) => _rings[(int)Ring.Station].Put(entry.Slot, HashOf(entry.Session, Ring.Station));

    /// <summary>Drops an ended session. Its entry will serve for another.</summary>
    public void Remove(Entry ended)
    {
        Array.ForEach(_rings, ring => ring.Remove(ended.Slot));
        EndedCount--;
        _unused.Push(ended);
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

    public IEnumerable<Entry> In(Stage stage) => Walk(_rings[(int)Ring.Stage], (uint)stage, _ => true);

    public Entry? OldestIn(Stage stage) =>
        _rings[(int)Ring.Stage].Last((uint)stage) is not Rings.None and var slot ? _entries[slot] : null;

    /// <summary>Leaves the sessions that are packed now as they are, for good.</summary>
    public void Freeze() => _frozenBefore = ++_epoch;

    /// <summary>The same until the result is called, once, from any thread.</summary>
    public Action Lend()
    {
        _epoch++;
        Interlocked.Increment(ref _lent);
        return () => Interlocked.Decrement(ref _lent);
    }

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

    private uint? HashOf(Session session, Ring ring) => ring == Ring.Stage
        ? (uint)(!session.IsLive ? Stage.Ended : session.Accounting is null ? Stage.AwaitingAccounting : Stage.Accounted)
        : (uint?)KeyOf(session, ring)?.StableHash(_seed);

    private IEnumerable<Entry> Walk(Ring ring, LookupKey key) =>
        (uint)key.StableHash(_seed) is var hash && _rings[(int)ring].First(hash) == Rings.None ? [] : Walk(ring, hash, key);

    private IEnumerable<Entry> Walk(Ring ring, uint hash, LookupKey key) =>
        Walk(_rings[(int)ring], hash, entry => KeyOf(entry.Session, ring) == key);

    private IEnumerable<Entry> Walk(Rings rings, uint hash, Func<Entry, bool> holds)
    {
        for (int first = rings.First(hash), slot = first; slot != Rings.None; slot = rings.After(slot, first))
        {
            if (holds(_entries[slot]))
            {
                yield return _entries[slot];
            }
        }
    }

    private void Link(Entry entry, Session session)
    {
        entry.Session = session;
        for (var ring = 0; ring < _rings.Length; ring++)
        {
            _rings[ring].Put(entry.Slot, HashOf(session, (Ring)ring));
        }

        foreach (var key in IPv6Keys(session))
        {
            _byIPv6[key] = entry;
        }

        Count(session, 1);
    }

    private void Forget(Entry entry)
    {
        foreach (var key in IPv6Keys(entry.Session))
        {
            if (_byIPv6.GetValueOrDefault(key) == entry)
            {
                _byIPv6.Remove(key);
            }
        }

        Count(entry.Session, -1);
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

    private bool MayOverwrite(long epoch) => epoch == _epoch || (epoch >= _frozenBefore && Volatile.Read(ref _lent) == 0);

    private PackedSession Pack(Session session) => pack(session);

    /// <summary>A session's place in the index.</summary>
    internal sealed class Entry(SessionIndex index, int slot)
    {
        private long _epoch;

        public int Slot => slot;

        public PackedSession Packed { get; private set; } = null!;

        /// <summary>The later of the session's last packet and its end, known without unpacking.</summary>
        public DateTime ChangedAt { get; private set; }

        public Session Session
        {
            get => index._unpacked[slot % Unpacked] is (var holder, { } session) && holder == slot
                ? session
                : Keep(Packed.Unpack());
            set
            {
                if (Packed is not null && index.MayOverwrite(_epoch))
                {
                    Packed.Repack(value);
                }
                else
                {
                    (Packed, _epoch) = (index.Pack(value), index._epoch);
                }

                ChangedAt = value.End is { } end && end.At > value.HeardAt ? end.At : value.HeardAt;
                Keep(value);
            }
        }

        private Session Keep(Session session)
        {
            index._unpacked[slot % Unpacked] = (slot, session);
            return session;
        }
    }
}
