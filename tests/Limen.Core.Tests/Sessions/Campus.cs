using System.Net;
using Limen.Core.Attempts;
using Limen.Core.Identities;
using Limen.Core.Journal;
using Limen.Core.Sessions;
using Microsoft.Extensions.Time.Testing;

namespace Limen.Core.Tests.Sessions;

/// <summary>A tracker over a journal in memory, and short ways to say what devices send.</summary>
internal sealed class Campus : IJournal
{
    public Campus(SessionLimits? limits = null)
    {
        Tracker = new(this, limits ?? new(), Time);
        Queries = new(Tracker, this, Time);
    }

    public FakeTimeProvider Time { get; } = new(new(2026, 3, 1, 9, 0, 0, TimeSpan.Zero));

    public SessionTracker Tracker { get; }

    public SessionQueries Queries { get; }

    public List<JournalRecord> Records { get; } = [];

    public bool IsWritable { get; set; } = true;

    public IReadOnlyList<Session> Live => Tracker.Live();

    public Session Only => Assert.Single(Live);

    public static Connection At(int device, int port, int? mac, string? auditId = null) => new()
    {
        Nas = new() { Source = IPAddress.Parse($"192.0.2.{device}"), IPv4Address = IPAddress.Parse($"198.51.100.{device}") },
        NasPortId = $"Gi1/0/{port}",
        Mac = mac is { } value ? new MacAddress((ulong)value) : null,
        AuditSessionId = auditId,
    };

    public static AccountingRecord Record(
        AccountingStatus status, Connection at, string id, uint? seconds = null, ulong octets = 0) =>
        new() { Status = status, Connection = at, SessionId = id, SessionTime = seconds, Counters = new(octets, 0, 0, 0) };

    public void Wait(double seconds) => Time.Advance(TimeSpan.FromSeconds(seconds));

    public void Login(Connection at, string user = "user1", Outcome outcome = Outcome.Accepted) =>
        Tracker.Record(new Attempt { Connection = at, UserName = user, Verdict = new() { Outcome = outcome } });

    public void Send(AccountingRecord record) => Assert.True(Tracker.TryRecord(record, () => { }));

    public void Start(Connection at, string id) => Send(Record(AccountingStatus.Start, at, id));

    public void Interim(Connection at, string id, uint seconds, ulong octets = 0) =>
        Send(Record(AccountingStatus.InterimUpdate, at, id, seconds, octets));

    public void Stop(Connection at, string id, uint seconds = 0, ulong octets = 0) =>
        Send(Record(AccountingStatus.Stop, at, id, seconds, octets));

    public void Restart(Nas nas, uint delay = 0) =>
        Send(Record(AccountingStatus.AccountingOn, new() { Nas = nas }, "") with { Delay = delay });

    public void WaitForRoom() { }

    public void Append(JournalRecord record, Action? onDurable = null) => Records.Add(record);

    public Task<bool> FlushAsync() => Task.FromResult(IsWritable);

    public JournalRecord? Find(long id) => Records.Find(record => record.Id == id);

    public IEnumerable<JournalRecord> Before(long id, DateTime since) =>
        Enumerable.Reverse(Records).Where(record => record.Id < id && record.At >= since);

    public IEnumerable<JournalRecord> Find(HistoryKey key, DateTime since, long beforeId) =>
        Before(beforeId, since).Where(record =>
    {
        var keys = new List<HistoryKey>();
        record.AddKeys(keys);
        return keys.Contains(key);
    });
}
