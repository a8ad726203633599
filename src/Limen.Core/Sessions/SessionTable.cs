using System.Net;
using Limen.Core.Attempts;
using Limen.Core.Journal;
using static Limen.Core.Sessions.SessionMatching;
using Entry = Limen.Core.Sessions.SessionIndex.Entry;

namespace Limen.Core.Sessions;

/// <summary>
/// All sessions, as a function of the journal's records: the same records in the same order give the same sessions, which is
/// how a restart rebuilds them. An endpoint with a MAC has at most one live session. Not thread-safe.
/// </summary>
internal sealed class SessionTable(SessionLimits limits, Func<Session, PackedSession>? pack = null)
{
    /// <summary>
    /// How many of an endpoint's latest sessions a packet is compared with, so that a flapping one costs no more.
    /// </summary>
    private const int MaxCandidates = 32;

    private const int MaxRestartsRemembered = 10_000;

    private readonly Dictionary<IPAddress, AccountingRecord> _restarts = [];
    private readonly List<Entry> _candidates = [];

    public SessionIndex Index { get; } = new(pack ?? PackedSession.AsItIs);

    /// <summary>The sessions that ended, or changed after ending, since the caller last cleared this list.</summary>
    public List<Session> Ended { get; } = [];

    public void Apply(JournalRecord record)
    {
        // By the record's time and not by a clock, so that every node remembers the same sessions when it matches one.
        if (record is Attempt or AccountingRecord)
        {
            ForgetEnded(record.At);
        }

        switch (record)
        {
            case Attempt { Verdict.Outcome: Outcome.Accepted } login:
                ApplyLogin(login);
                break;
            case AccountingRecord { Status: AccountingStatus.AccountingOn or AccountingStatus.AccountingOff } restart:
                ApplyRestart(restart);
                break;
            case AccountingRecord usage
                when usage.Status is AccountingStatus.Start or AccountingStatus.InterimUpdate or AccountingStatus.Stop:
                ApplyAccounting(usage);
                break;
            case EndpointChanged change when Index.Find(LookupKey.Station(change.Mac))
                .FirstOrDefault(e => e.Session.IsLive) is { } entry:
                Index.Restate(entry, change.State);
                break;
            case SessionsDeleted deletion:
                End([.. Index.Find(deletion.Subject)], EndCause.Deleted, deletion.At);
                break;
            case SessionEnded { Session: { End: { } end } session }:
                // Only a replay gets here. It repeats the ends that no other record implies, such as an expiry.
                End(session, end.Cause, end.At);
                break;
        }

        while (Index.EndedCount > limits.MaxRemembered)
        {
            Index.Remove(Index.OldestIn(Stage.Ended)!);
        }
    }

    /// <summary>Applies records that are stored already, as are the ends that they cause. Returns the last one's id.</summary>
    public long Replay(IEnumerable<JournalRecord> records)
    {
        var lastId = 0L;
        foreach (var record in records)
        {
            Apply(record);
            Ended.Clear();
            lastId = record.Id;
        }

        return lastId;
    }

    /// <summary>Ends the session if it is still live.</summary>
    public void End(Session session, EndCause cause, DateTime at) =>
        End([.. Candidates(session.Connection, session.Accounting?.SessionId).Where(e => e.Session.Id == session.Id)], cause, at);

    /// <summary>Ends up to <paramref name="most"/> sessions that have been silent too long. True if more may be due.</summary>
    public bool Expire(DateTime now, int most)
    {
        for (; most > 0 && NextToExpire(now) is { } oldest; most--)
        {
            End([oldest], EndCause.Expired, now);
        }

        return most == 0;
    }

    public Entry? NextToExpire(DateTime now)
    {
        return Due(Stage.AwaitingAccounting, limits.WithoutAccounting) ?? Due(Stage.Accounted, limits.Silence);

        Entry? Due(Stage stage, TimeSpan silence) => Index.OldestIn(stage) is { } oldest
            && (now - oldest.Session.HeardAt >= silence || Index.Counts.Active > limits.MaxLive) ? oldest : null;
    }

    public void ForgetEnded(DateTime now)
    {
        while (Index.OldestIn(Stage.Ended) is { } oldest
            && (Index.EndedCount > limits.MaxRemembered || now - oldest.ChangedAt > limits.Remembered))
        {
            Index.Remove(oldest);
        }
    }

    /// <summary>The live session that a login over this connection would continue.</summary>
    public Entry? Continued(Connection connection)
    {
        foreach (var entry in Candidates(connection))
        {
            // Without a MAC or an audit id, a second login may well be a second session of the same user.
            if (entry.Session is { IsLive: true } session && SameConnection(session.Connection, connection)
                && (connection.Mac is not null || connection.DeviceAuditId is not null || session.Accounting is null))
            {
                return entry;
            }
        }

        return null;
    }

    private void ApplyLogin(Attempt login)
    {
        var entry = Continued(login.Connection);
        if (login.Connection.Nas.Node is not null && Overtaker(login) is { Session: var later } overtaker)
        {
            if (SameConnection(later.Connection, login.Connection) && !(later.Login?.At > login.At))
            {
                Put(overtaker, SessionRules.NextLate(later, login), login.At);
            }

            return;
        }

        Put(entry, entry is null ? SessionRules.Open(login) : SessionRules.Next(entry.Session, login), login.At);
    }

    // A login waits for its commit longer than accounting does, and far longer on a node that was cut off from the database.
    private Entry? Overtaker(Attempt login) => Candidates(login.Connection)
        .Where(entry => entry.Session is var session && session.HeardAt > login.At
            && session.Connection.Nas.Node != login.Connection.Nas.Node
            && (SameConnection(session.Connection, login.Connection)
                || (login.Connection.Mac is { } mac && session.Connection.Mac == mac)))
        .MaxBy(entry => (SameConnection(entry.Session.Connection, login.Connection), entry.Session.HeardAt));

    private void ApplyRestart(AccountingRecord restart)
    {
        var source = restart.Connection.Nas.Source;
        End([.. Index.From(source).Where(entry => EndsAtRestart(restart, entry.Session))], EndCause.DeviceRestarted,
            restart.SentAt);
        if (_restarts.Count >= MaxRestartsRemembered)
        {
            _restarts.Clear();
        }

        if (!(_restarts.GetValueOrDefault(source)?.SentAt > restart.SentAt))
        {
            _restarts[source] = restart;
        }
    }

    // The record belongs to, in this order: a session that it names, a login that awaits its accounting, or a new session.
    private void ApplyAccounting(AccountingRecord record)
    {
        var candidates = Candidates(record.Connection, record.SessionId);
        var named = Named(record, candidates);
        if (named is not null && IsFromSuccessor(record, named.Session, NewestLogin(record, candidates)))
        {
            End([named], EndCause.Replaced, record.At);
            named = null;
        }

        var live = record.Connection.Mac is { } mac
            ? candidates.Find(e => e.Session.IsLive && e.Session.Connection.Mac == mac)
            : null;
        if ((named ?? Awaiting(record, candidates)) is { } entry)
        {
            var revives = live is null && Revives(record, entry.Session);
            Put(entry, SessionRules.Next(revives ? entry.Session with { End = null } : entry.Session, record), record.At);
        }
        else
        {
            var session = Open(record, candidates);
            if (live is not null && StopsLatestLogin(record, live.Session))
            {
                End([live], EndCause.Replaced, record.At);
            }

            var isOver = session.IsLive && live is not null && BeganBefore(record, live.Session);
            Put(null, isOver ? SessionRules.End(session, EndCause.Replaced, record.At) : session, record.At);
        }

        if (named is null && record.Status == AccountingStatus.Start)
        {
            EndFormerHolders(record);
        }
    }

    private static Entry? Named(AccountingRecord record, List<Entry> candidates)
    {
        Entry? newest = null, earlier = null, elsewhere = null;
        foreach (var entry in candidates)
        {
            if (!Names(record, entry.Session))
            {
                continue;
            }

            if (!SamePort(record.Connection, entry.Session.Connection))
            {
                elsewhere ??= entry;
            }
            else if (newest is null || entry.Session.Id > newest.Session.Id)
            {
                (newest, earlier) = (entry, newest);
            }
            else if (earlier is null || entry.Session.Id > earlier.Session.Id)
            {
                earlier = entry;
            }
        }

        // Some devices no longer know the port by the time they send the Stop. A Start on another port is another session.
        return newest is null ? (record.Status == AccountingStatus.Start || elsewhere is null
            || Awaiting(record, candidates) is not null ? null : elsewhere)
            : earlier is not null && IsFromPredecessor(record, earlier.Session, newest.Session) ? earlier
            : newest;
    }

    // A login that was replaced moments ago still takes its late accounting, which must not displace the newer session.
    private static Entry? Awaiting(AccountingRecord record, List<Entry> candidates) => candidates
        .Where(entry => entry.Session is { Accounting: null } session && SameConnection(session.Connection, record.Connection)
            && (session.End is not { } end || end.Cause == EndCause.Expired
                || (end.Cause == EndCause.Replaced && record.SentAt < end.At + Grace)))
        .MaxBy(entry => (entry.Session.IsLive, entry.Session.Id));

    private static Attempt? NewestLogin(AccountingRecord record, List<Entry> candidates) => candidates
        .Where(entry => SameConnection(entry.Session.Connection, record.Connection))
        .Select(entry => entry.Session.Login)
        .MaxBy(login => login?.Id);

    private Session Open(AccountingRecord record, List<Entry> candidates)
    {
        var login = candidates.Select(entry => LoginToInherit(record, entry.Session)).MaxBy(attempt => attempt?.Id);
        var session = SessionRules.Open(record, login);
        var nas = record.Connection.Nas;
        return session.IsLive && _restarts.TryGetValue(nas.Source, out var restart)
            && Restarted(restart.Connection.Nas, nas) && WasSentBefore(record, restart.SentAt)
            ? SessionRules.End(session, EndCause.DeviceRestarted, record.At)
            : session;
    }

    // A wired port that starts a session under another endpoint's id has forgotten that one. Elsewhere it proves nothing:
    // some devices count per port or per radio.
    private void EndFormerHolders(AccountingRecord start)
    {
        var now = start.Connection;
        if (now.Mac is not null && !now.IsWireless && start.SessionId.Length > 0)
        {
            var holders = Index.Named(now.Nas.Source, start.SessionId).Take(MaxCandidates).Where(entry =>
                entry.Session.Connection is var old && old.Mac != now.Mac && SameDevice(old.Nas, now.Nas) && SamePort(old, now)
                && !WasSentBefore(start, entry.Session.StartedAt));
            End([.. holders], EndCause.Replaced, start.At);
        }
    }

    /// <summary>
    /// The sessions that a packet could be about, most recently changed first. The list is reused by the next call.
    /// </summary>
    private List<Entry> Candidates(Connection connection, string? acctSessionId = null)
    {
        _candidates.Clear();
        if (connection.StationKey is { } station)
        {
            Add(Index.Find(station));
        }

        if (acctSessionId is not null)
        {
            Add(Index.Named(connection.Nas.Source, acctSessionId));
        }

        if (connection.Mac is null && connection.AuditSessionId is { } auditId)
        {
            Add(Index.Find(LookupKey.AuditSessionId(auditId)));
        }

        if (connection.Mac is null && connection.RadiusUserName is { } name)
        {
            Add(Index.Find(LookupKey.User(name)));
        }

        return _candidates;

        void Add(IEnumerable<Entry> entries)
        {
            foreach (var entry in entries.Take(MaxCandidates))
            {
                if (!_candidates.Contains(entry))
                {
                    _candidates.Add(entry);
                }
            }
        }
    }

    private void Put(Entry? entry, Session session, DateTime at)
    {
        var holder = session.Connection.Mac is { } mac
            && !(session.IsLive && entry?.Session is { IsLive: true, Connection.Mac: not null })
            ? Index.Find(LookupKey.Station(mac)).Take(MaxCandidates)
                .FirstOrDefault(other => other != entry && other.Session.IsLive)
            : null;
        if (holder is not null && session.IsLive)
        {
            End([holder], EndCause.Replaced, at);
        }

        if (entry is null)
        {
            Index.Add(session);
        }
        else
        {
            Index.Replace(entry, session);
        }

        if (!session.IsLive)
        {
            Ended.Add(session);
            if (holder is not null)
            {
                // The live session stays ahead of any number of ended ones, where the bounded search finds it.
                Index.Promote(holder);
            }
        }
    }

    private void End(ReadOnlySpan<Entry> entries, EndCause cause, DateTime at)
    {
        foreach (var entry in entries)
        {
            if (entry.Session.IsLive)
            {
                Index.Replace(entry, SessionRules.End(entry.Session, cause, at));
                Ended.Add(entry.Session);
            }
        }
    }
}
