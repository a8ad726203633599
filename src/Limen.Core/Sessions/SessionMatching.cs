using Limen.Core.Attempts;

namespace Limen.Core.Sessions;

/// <summary>
/// Whether a record is about a session. No attribute is both always sent and unique, so these rules look for a
/// contradiction: what one side leaves out never separates them, and what both state must agree.
/// </summary>
internal static class SessionMatching
{
    /// <summary>How long after its time a packet may still arrive without saying so in Acct-Delay-Time.</summary>
    public static readonly TimeSpan Grace = TimeSpan.FromSeconds(60);

    /// <summary>Acct-Delay-Time and Acct-Session-Time are whole seconds, so times worked out from them are this vague.</summary>
    private static readonly TimeSpan Rounding = TimeSpan.FromSeconds(2);

    /// <summary>A device's clock that differs from its own earlier reading by more than this was reset.</summary>
    private const int ClockResetSeconds = 3600;

    /// <summary>
    /// Several devices may share a source address, through a proxy or NAT; then NAS-IP-Address tells them apart.
    /// </summary>
    public static bool SameDevice(Nas a, Nas b) =>
        a.Source.Equals(b.Source) && Agree(a.IPv4Address, b.IPv4Address) && Agree(a.IPv6Address, b.IPv6Address);

    /// <summary>Wireless port numbers change as the endpoint roams, within one session.</summary>
    public static bool SamePort(Connection a, Connection b) =>
        a.IsWireless || b.IsWireless || SameAuditId(a, b)
        || (a.NasPortId is not null && b.NasPortId is not null ? a.NasPortId == b.NasPortId : Agree(a.NasPort, b.NasPort));

    /// <summary>Whether both are about one endpoint on one port, in one session as far as the device's audit id tells.</summary>
    public static bool SameConnection(Connection a, Connection b) =>
        SameDevice(a.Nas, b.Nas) && SameEndpoint(a, b) && SamePort(a, b);

    /// <summary>
    /// Whether the record names the session: the same Acct-Session-Id, from the same device, for the same endpoint.
    /// </summary>
    public static bool Names(AccountingRecord record, Session session)
    {
        var (a, b) = (record.Connection, session.Connection);

        // A configured range can hold two proxies for one device, or one device that sends from two addresses.
        var sameDevice = SameDevice(a.Nas, b.Nas)
            || (a.Nas.DeviceId == b.Nas.DeviceId && a.Mac is not null && a.Nas.IPv4Address?.Equals(b.Nas.IPv4Address) == true
                && SameAuditId(a, b));
        return session.Accounting?.SessionId == record.SessionId && sameDevice && SameEndpoint(a, b);
    }

    /// <summary>Whether a record that names the session is from a later one, for which the device used the id again.</summary>
    public static bool IsFromSuccessor(AccountingRecord record, Session session, Attempt? newestLogin)
    {
        var known = session.Accounting!;
        var isStart = record.Status == AccountingStatus.Start;
        if (record.EventTimestamp < known.EventTimestamp && known.EventTimestamp - record.EventTimestamp < ClockResetSeconds)
        {
            return false;
        }

        if (newestLogin?.Id > known.Id && (isStart || !session.IsLive) && BeganSince(record, newestLogin.At, Rounding))
        {
            return true;
        }

        return session.End switch
        {
            { Cause: EndCause.DeviceRestarted } end => BeganSince(record, end.At, TimeSpan.Zero),
            _ when known.Status == AccountingStatus.Stop => record.Status != AccountingStatus.Stop
                && (record.SentAt > known.SentAt + Grace || (isStart && record.EventTimestamp > known.EventTimestamp)),
            _ => (isStart || !session.IsLive || record.SessionTime < known.SessionTime)
                && BeganSince(record, known.SentAt + Grace, TimeSpan.Zero),
        };
    }

    /// <summary>Of two sessions with one id, whether the record is the earlier one's.</summary>
    public static bool IsFromPredecessor(AccountingRecord record, Session earlier, Session later)
    {
        var (old, now) = (earlier.Accounting!, later.Accounting!);
        if (record.EventTimestamp is { } stamp && now.EventTimestamp - (long)(now.SessionTime ?? 0) is { } began
            && stamp != began)
        {
            return stamp < began - Rounding.TotalSeconds || (stamp < began && stamp <= old.EventTimestamp);
        }

        var repeatsOld = record.Status == old.Status && record.SessionTime > 0
            && record.SessionTime == old.SessionTime && record.Counters == old.Counters;
        return WasSentBefore(record, later.StartedAt) || (repeatsOld && record.BeganAt < later.StartedAt - Rounding);
    }

    /// <summary>Whether the record shows that a session which we gave up on is still going.</summary>
    public static bool Revives(AccountingRecord record, Session session)
    {
        if (session.End is not { } end || record.Status == AccountingStatus.Stop || WasSentBefore(record, end.At)
            || (session.Accounting is { } known
                && (record.Status == AccountingStatus.Start || SessionRules.IsOlder(record, known))))
        {
            return false;
        }

        return end.Cause is EndCause.Expired or EndCause.Deleted || record.SentAt > end.At + Grace;
    }

    /// <summary>Whether a session that nobody has mentioned yet began before the endpoint's live one, and so is over.</summary>
    public static bool BeganBefore(AccountingRecord record, Session live) =>
        record.BeganAt < record.At && record.BeganAt < live.StartedAt - Rounding;

    /// <summary>
    /// The login of an earlier session, if it is really this record's. A device that reconnects an endpoint may log it in
    /// before it stops the old session, and some begin new accounting at each reauthentication.
    /// </summary>
    public static Attempt? LoginToInherit(AccountingRecord record, Session earlier)
    {
        var (a, b) = (record.Connection, earlier.Connection);
        return earlier.Login is { } login && SameConnection(a, b)
            && (Same(a.AuditSessionId, b.AuditSessionId) || (login.At > earlier.StartedAt && record.At - login.At < 5 * Grace))
            ? login
            : null;
    }

    /// <summary>
    /// Whether a Stop under a new id is that of the live session's latest login, the records between having been lost.
    /// </summary>
    public static bool StopsLatestLogin(AccountingRecord record, Session live) =>
        record.Status == AccountingStatus.Stop && live.Login is { } login && login.At > live.Accounting?.SentAt
        && SameConnection(record.Connection, live.Connection) && BeganSince(record, login.At, Rounding);

    /// <summary>
    /// Whether an Accounting-On or -Off ends the session. A repeated one must spare what began since the first.
    /// </summary>
    public static bool EndsAtRestart(AccountingRecord restart, Session session)
    {
        var lead = (long?)session.Accounting?.EventTimestamp - restart.EventTimestamp;
        return Restarted(restart.Connection.Nas, session.Connection.Nas)
            && lead is not (> 0 and < ClockResetSeconds)
            && (restart.Delay == 0 || !(session.Login?.At >= restart.SentAt || session.Accounting?.SentAt >= restart.SentAt));
    }

    /// <summary>hostapd restarts each radio's network on its own, and tells them apart by NAS-Identifier alone.</summary>
    public static bool Restarted(Nas sender, Nas nas) => SameDevice(sender, nas) && Agree(sender.Identifier, nas.Identifier);

    public static bool WasSentBefore(AccountingRecord record, DateTime time) => record.Delay > 0 && record.SentAt < time;

    // An Interim or Stop that states no session time, or zero, does not say when its session began.
    private static bool BeganSince(AccountingRecord record, DateTime time, TimeSpan slack) =>
        record.Status == AccountingStatus.Start
        ? !WasSentBefore(record, time) && record.At >= time
        : record.SessionTime > 0 && record.BeganAt >= time - slack;

    private static bool SameEndpoint(Connection a, Connection b)
    {
        if (a.DeviceAuditId is not null && b.DeviceAuditId is not null && !SameAuditId(a, b))
        {
            return false;
        }

        return a.Mac is not null && b.Mac is not null
            ? a.Mac == b.Mac
            : Agree(a.StationKey, b.StationKey) && (Same(a.AuditSessionId, b.AuditSessionId) || Agree(UserKey(a), UserKey(b)));
    }

    private static Journal.LookupKey? UserKey(Connection c) => c.RadiusUserName is { } name ? Journal.LookupKey.User(name) : null;

    private static bool SameAuditId(Connection a, Connection b) => Same(a.DeviceAuditId, b.DeviceAuditId);

    private static bool Same(string? a, string? b) => a is not null && a.Equals(b, StringComparison.OrdinalIgnoreCase);

    private static bool Agree<T>(T? a, T? b) => a is null || b is null || EqualityComparer<T>.Default.Equals(a, b);
}
