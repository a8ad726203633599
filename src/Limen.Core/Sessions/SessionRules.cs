using Limen.Core.Attempts;

namespace Limen.Core.Sessions;

/// <summary>
/// The next state of a session, given one of its records. Records come late, twice or never, so no rule lets an older one
/// undo what a newer one said. <see cref="SessionMatching"/> decides whose record it is.
/// </summary>
internal static class SessionRules
{
    public static Session Open(Attempt login) =>
        Next(new Session { Id = login.Id, Connection = login.Connection, StartedAt = login.At, HeardAt = login.At }, login);

    /// <summary>A session whose login we did not see, or saw while an earlier session held it.</summary>
    public static Session Open(AccountingRecord record, Attempt? login)
    {
        var opened = new Session
        {
            Id = record.Id,
            Connection = login?.Connection ?? record.Connection,
            Login = login,
            State = StateAt(login),
            StartedAt = record.BeganAt,
            HeardAt = record.At,
        };
        return Next(opened, record);
    }

    public static Session Next(Session session, Attempt login)
    {
        var connection = Merge(session.Connection, login.Connection, session.Id);
        return session with
        {
            Connection = connection,
            Login = login with { Connection = connection, Request = default, Reply = default, Evidence = [] },
            Accounting = session.Accounting is { } accounting ? accounting with { Connection = connection } : null,
            State = StateAt(login),
            HeardAt = login.At,
        };
    }

    /// <summary>The session with a login that happened before its latest packet, and was stored after it.</summary>
    public static Session NextLate(Session session, Attempt login) =>
        Next(session, login with { Connection = Merge(login.Connection, session.Connection, session.Id) }) with
        {
            HeardAt = session.HeardAt,
        };

    public static Session Next(Session session, AccountingRecord record)
    {
        var known = session.Accounting;
        var isLate = known is not null && IsOlder(record, known);
        var connection = isLate
            ? Merge(record.Connection, session.Connection, session.Id)
            : Merge(session.Connection, record.Connection, session.Id);
        var accounting = (isLate ? known! : record) with
        {
            Connection = connection,
            Attributes = default,
            SessionTime = known?.SessionTime > record.SessionTime ? known.SessionTime : record.SessionTime ?? known?.SessionTime,
            Counters = known is null ? record.Counters : Merge(known, record),
        };
        return session with
        {
            Connection = connection,
            Login = session.Login is { } login ? login with { Connection = connection } : null,
            Accounting = accounting,
            StartedAt = known is null ? record.BeganAt : session.StartedAt,
            HeardAt = record.At,
            End = record.Status == AccountingStatus.Stop && session.End is null or { Cause: EndCause.Expired }
                ? new(EndCause.Stopped, record.At)
                : session.End,
        };
    }

    public static Session End(Session session, EndCause cause, DateTime at) => session with { End = new(cause, at) };

    /// <summary>
    /// Whether <paramref name="record"/> tells of an earlier moment of the session than <paramref name="known"/>.
    /// </summary>
    public static bool IsOlder(AccountingRecord record, AccountingRecord known) =>
        Rank(record) != Rank(known) ? Rank(record) < Rank(known)
        : record.SessionTime != known.SessionTime && record.SessionTime is not null && known.SessionTime is not null
            ? record.SessionTime < known.SessionTime
        : record.EventTimestamp < known.EventTimestamp;

    private static SessionState StateAt(Attempt? login) =>
        login is null ? default : new(login.Verdict.EndpointProfile, login.Verdict.Posture);

    private static int Rank(AccountingRecord record) => record.Status switch
    {
        AccountingStatus.Start => 0,
        AccountingStatus.Stop => 2,
        _ => 1,
    };

    // Counters never fall, which also covers a Stop that omits them or sends zeros.
    private static Counters Merge(AccountingRecord known, AccountingRecord record)
    {
        var (old, now) = (known.Counters, record.Counters);
        var isNewer = record.SessionTime > known.SessionTime;
        var mayWrap = isNewer && !record.HasGigawords;
        return new(
            Advance(old.InputOctets, now.InputOctets, mayWrap),
            Advance(old.OutputOctets, now.OutputOctets, mayWrap),
            Advance(old.InputPackets, now.InputPackets, isNewer),
            Advance(old.OutputPackets, now.OutputPackets, isNewer));
    }

    // A 32-bit counter is read as the nearest value above the known one, if that is less than half its range away.
    private static ulong Advance(ulong known, ulong reported, bool mayWrap)
    {
        var step = unchecked((uint)reported - (uint)known);
        return Math.Max(mayWrap && reported != 0 && step < 1u << 31 ? known + step : known, reported);
    }

    /// <summary>What the newer says, with gaps filled from the older.</summary>
    private static Connection Merge(Connection older, Connection newer, long sessionId)
    {
        var audit = newer.DeviceAuditId is not null || older.AuditSessionId is null ? newer : older;
        return new()
        {
            Nas = Merge(older.Nas, newer.Nas),
            NasPort = newer.NasPort ?? older.NasPort,
            NasPortId = Latest(older.NasPortId, newer.NasPortId),
            NasPortType = newer.NasPortType ?? older.NasPortType,
            CallingStationId = Latest(older.CallingStationId, newer.CallingStationId),
            Mac = newer.Mac ?? older.Mac,
            CalledStationId = Latest(older.CalledStationId, newer.CalledStationId),
            RadiusUserName = Latest(older.RadiusUserName, newer.RadiusUserName),
            AuditSessionId = Latest(older.AuditSessionId, audit.AuditSessionId) ?? $"{sessionId:X24}",
            AuditIdIsOurs = audit.DeviceAuditId is null,
            FramedAddress = newer.FramedAddress ?? older.FramedAddress,
            FramedIPv6Addresses = newer.FramedIPv6Addresses.Count == 0 ? older.FramedIPv6Addresses : newer.FramedIPv6Addresses,
        };
    }

    private static Nas Merge(Nas older, Nas newer) =>
        ReferenceEquals(older, newer) ? older : Collections.Interner.Share(newer with
        {
            IPv4Address = newer.IPv4Address ?? older.IPv4Address,
            IPv6Address = newer.IPv6Address ?? older.IPv6Address,
            Identifier = newer.Identifier ?? older.Identifier,
        });

    // Keeping the old instance of equal text lets the new one die young, which spares the collector.
    private static string? Latest(string? older, string? newer) => newer is null || newer == older ? older : newer;
}
