using Limen.Core.Attempts;
using Limen.Core.Journal;
using Limen.Core.Sessions;
using Limen.Storage.Database;

namespace Limen.Storage.Monitoring;

/// <summary>The figures of one segment of the history index, which are stored and purged with it.</summary>
internal sealed class SegmentSummary
{
    private readonly Dictionary<(long Period, int Reason), long> _counts = [];

    public Dictionary<Guid, DateTime> Heard { get; } = [];

    public static List<LoginTally> StoredTallies(Sql sql, DateTime since, long throughId) => sql.Query(
        "SELECT period, reason, sum(count) FROM history_tallies WHERE period >= $1 AND last_id <= $2 GROUP BY 1, 2",
        row => Tally(row.GetInt64(0), row.GetInt32(1), row.GetInt64(2)),
        PeriodOf(since),
        throughId);

    public static Dictionary<Guid, DateTime> StoredHeard(Sql sql) => sql
        .Query("SELECT device, at FROM devices_heard", row =>
            (Guid.Parse(row.GetString(0)), new DateTime(row.GetInt64(1), DateTimeKind.Utc)))
        .ToDictionary();

    public IEnumerable<LoginTally> Tallies(DateTime since) =>
        _counts.Where(count => count.Key.Period >= PeriodOf(since))
            .Select(count => Tally(count.Key.Period, count.Key.Reason, count.Value));

    public void Add(JournalRecord record)
    {
        if (record is Attempt { Verdict: { Outcome: Outcome.Accepted or Outcome.Rejected or Outcome.Dropped } verdict })
        {
            var key = (PeriodOf(record.At), verdict.Passed ? 0 : (int?)verdict.Failure ?? (int)verdict.Outcome);
            _counts[key] = _counts.GetValueOrDefault(key) + 1;
        }

        var connection = record is Attempt { Verdict.Outcome: Outcome.Accepted or Outcome.Rejected } login
            ? login.Connection
            : (record as AccountingRecord)?.Connection;
        if (connection is not null)
        {
            Heard[connection.Nas.DeviceId] = record.At;
        }
    }

    public void Store(Sql sql, long lastId)
    {
        foreach (var ((period, reason), count) in _counts)
        {
            sql.Execute(
                "INSERT INTO history_tallies VALUES ($1, $2, $3, $4) "
                + "ON CONFLICT (period, reason, last_id) DO UPDATE SET count = $4",
                period, reason, lastId, count);
        }

        foreach (var (device, at) in Heard)
        {
            sql.Execute(
                "INSERT INTO devices_heard VALUES ($1, $2) ON CONFLICT (device) DO UPDATE SET at = $2 WHERE devices_heard.at < $2",
                $"{device}", at.Ticks);
        }
    }

    /// <summary>Forgets the periods up to the one that holds this time.</summary>
    public void Purge(DateTime before)
    {
        foreach (var key in _counts.Keys.Where(key => key.Period <= PeriodOf(before)))
        {
            _counts.Remove(key);
        }
    }

    private static long PeriodOf(DateTime time) => time.Ticks / LoginTally.Period.Ticks;

    private static LoginTally Tally(long period, int reason, long count) =>
        new(new(period * LoginTally.Period.Ticks, DateTimeKind.Utc), reason == 0 ? null : (Step)reason, count);
}
