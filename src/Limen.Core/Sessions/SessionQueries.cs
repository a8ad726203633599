using Limen.Core.Attempts;
using Limen.Core.Journal;
using Limen.Core.Syslog;

namespace Limen.Core.Sessions;

/// <summary>
/// A session with its latest login and accounting record in full, or a failed login on its own. Once the log has been purged
/// those two lack their attributes. The counters to show are in <see cref="Session.Accounting"/>.
/// </summary>
public sealed record SessionDetail(Session? Session, Attempt? Login, AccountingRecord? Accounting)
{
    public Connection Connection => Session?.Connection ?? Login!.Connection;

    /// <summary>The latest failure that the session's device has reported since that login.</summary>
    public SwitchReport? SwitchReport { get; init; }
}

/// <summary>The questions that join live sessions with the history. Each first waits for what the journal has accepted.</summary>
public sealed class SessionQueries(SessionTracker tracker, IJournal journal, TimeProvider time)
{
    /// <summary>How far back a look-up goes for an ended session or a failed login.</summary>
    public static readonly TimeSpan LookBack = TimeSpan.FromDays(5);

    /// <summary>How many records one question reads at most, however many an endpoint has caused.</summary>
    private const int MaxRecordsRead = 2000;

    private DateTime Now => time.GetUtcNow().UtcDateTime;

    /// <summary>The live session with this key; failing that the latest ended one, and then the latest failed login.</summary>
    public async Task<SessionDetail?> LatestAsync(LookupKey key)
    {
        var live = tracker.FindLive(key);
        await journal.FlushAsync();
        if ((live ?? LatestEnded(key)) is { } session)
        {
            return new(session, InFull(session.Login), InFull(session.Accounting)) { SwitchReport = ReportOn(session) };
        }

        var failure = Since<Attempt>(Topic.Failure, key, LookBack).FirstOrDefault();
        return failure is null || WasDeleted(failure.Connection, failure.Id) ? null : new(null, failure, null);
    }

    /// <summary>An endpoint's logins and CoAs, newest first.</summary>
    public async Task<IReadOnlyList<Attempt>> AttemptsAsync(LookupKey station, TimeSpan period, int most)
    {
        await journal.FlushAsync();
        return [.. Since<Attempt>(Topic.Attempt, station, period).Take(most)];
    }

    /// <summary>An endpoint's sessions, live or ended, that had accounting within the period; newest first.</summary>
    public async Task<IReadOnlyList<Session>> AccountedAsync(LookupKey station, TimeSpan period)
    {
        Session[] live = tracker.FindLive(station) is { } session ? [session] : [];
        await journal.FlushAsync();
        var since = Now - period;
        return [.. live.Concat(Ended(station, period).Select(record => record.Session))
            .DistinctBy(s => s.Id)
            .Where(s => s.Accounting?.At >= since)];
    }

    /// <summary>A session's login with its attributes, or as it is if the log no longer has it.</summary>
    public async Task<Attempt> InFullAsync(Attempt login)
    {
        if (InFull(login) is { } stored && !ReferenceEquals(stored, login))
        {
            return stored;
        }

        await journal.FlushAsync();
        return InFull(login)!;
    }

    // The last record is not always the last session: a late Stop files an old one again.
    private Session? LatestEnded(LookupKey key)
    {
        SessionEnded? latest = null;
        foreach (var record in Ended(key, LookBack))
        {
            if (record.At < latest?.Session.End?.At)
            {
                break;
            }

            if (latest is null || record.Session.End?.At > latest.Session.End?.At)
            {
                latest = record;
            }
        }

        return latest is null || latest.Session.End?.Cause == EndCause.Deleted || WasDeleted(latest.Session.Connection, latest.Id)
            ? null
            : latest.Session;
    }

    private IEnumerable<SessionEnded> Ended(LookupKey key, TimeSpan period) =>
        Since<SessionEnded>(Topic.EndedSession, key, period);

    private SwitchReport? ReportOn(Session session)
    {
        var connection = session.Connection;
        var key = new HistoryKey(Topic.SwitchReport, connection.StationKey ?? LookupKey.Device(connection.Nas.Source));
        try
        {
            return journal.Find(key, session.Login?.At ?? session.StartedAt).Take(MaxRecordsRead).OfType<SwitchReport>()
                .FirstOrDefault(report => report.LoginId == session.Login?.Id
                    && report.Connection.AuditSessionId == connection.AuditSessionId
                    && report.Connection.Nas.Source.Equals(connection.Nas.Source));
        }
        catch (StorageUnavailableException)
        {
            // As in InFull, the session is worth showing without it.
            return null;
        }
    }

    private bool WasDeleted(Connection connection, long recordId)
    {
        LookupKey?[] subjects =
        [
            LookupKey.Everything,
            connection.StationKey,
            connection.AuditSessionId is { } id ? LookupKey.AuditSessionId(id) : null,
        ];
        return subjects.Any(subject =>
            subject is { } key && Since<SessionsDeleted>(Topic.Deletion, key, LookBack).FirstOrDefault()?.Id > recordId);
    }

    private IEnumerable<T> Since<T>(Topic topic, LookupKey key, TimeSpan period) =>
        journal.Find(new HistoryKey(topic, key), Now - period).Take(MaxRecordsRead).OfType<T>();

    private T? InFull<T>(T? summary) where T : JournalRecord
    {
        try
        {
            return summary is null ? null : journal.Find(summary.Id) as T ?? summary;
        }
        catch (StorageUnavailableException)
        {
            // The session itself is in memory, and is worth showing when the database is not there.
            return summary;
        }
    }
}
