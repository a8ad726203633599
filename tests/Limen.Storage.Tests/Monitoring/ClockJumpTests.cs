using Limen.Core.Audit;
using Limen.Core.Operations;
using Limen.Core.Sessions;
using Limen.Storage.Configuration;
using Limen.Storage.Monitoring;
using Microsoft.Extensions.Logging.Abstractions;
using static Limen.Storage.Tests.Installation;

namespace Limen.Storage.Tests;

public sealed class ClockJumpTests : IDisposable
{
    private static readonly TimeSpan Year = TimeSpan.FromDays(365);
    private static readonly TimeSpan Retention = new MonitoringOptions().LogRetention;

    private readonly Installation _site = new();
    private readonly JumpyClock _system;
    private readonly SteadyClock _clock;

    public ClockJumpTests() => _clock = new(_system = new(_site.Time));

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_jump_that_is_undone_is_never_seen_and_a_small_correction_is_followed_at_once(int years)
    {
        _system.Offset = years * Year;
        Assert.Equal(_site.Time.GetUtcNow(), _clock.GetUtcNow());
        _site.Time.Advance(SteadyClock.Probation * 0.9);
        Assert.Equal(_site.Time.GetUtcNow(), _clock.GetUtcNow());
        Assert.Contains(years > 0 ? "jumped ahead" : "jumped back", _clock.Health().Single().Detail);

        _system.Offset = years * SteadyClock.Tolerance;
        Assert.Equal(_system.GetUtcNow(), _clock.GetUtcNow());
        Assert.Equal("working", _clock.Health().Single().Detail);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void After_a_jump_that_lasts_sessions_keep_their_age_even_through_a_crash(int years)
    {
        var silence = new SessionLimits().Silence;
        using var store = Open();
        store.Tracker.TryRecord(Start(1), () => { });
        Jump(years * Year);
        store.Tracker.Expire();
        store.Tidy();
        Assert.Equal(_system.GetUtcNow() - SteadyClock.Probation, new Checkpoints(store.Database).Load().Single().HeardAt);

        _site.Time.Advance(silence - (2 * SteadyClock.Probation));
        store.Tracker.Expire();
        Assert.Equal(1, store.Tracker.Counts.Active);
        _site.Time.Advance(SteadyClock.Probation);
        store.Tracker.Expire();
        Assert.Equal(0, store.Tracker.Counts.Active);
    }

    [Fact]
    public void After_a_jump_back_a_new_session_still_replaces_the_old_one()
    {
        using var store = Open();
        store.Tracker.TryRecord(Start(1), () => { });
        Jump(-Year);
        store.Tracker.TryRecord(Start(1) with { SessionId = "next" }, () => { });
        Assert.Equal("next", store.Tracker.Live().Single().Accounting!.SessionId);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    [InlineData(1, -1)]
    public async Task The_log_is_purged_by_elapsed_time(params int[] years)
    {
        using var store = Open();
        await RecordAsync();
        foreach (var jump in years)
        {
            Jump(jump * Year);
            await RecordAsync();
        }

        store.Purge(Retention);
        Assert.Equal(1 + years.Length, Count());

        _site.Time.Advance(Retention + SteadyClock.Probation);
        await RecordAsync();
        store.Purge(Retention);
        Assert.Equal(1, Count());

        int Count() => store.Journal.Before(long.MaxValue, DateTime.UnixEpoch).Count();

        Task<bool> RecordAsync()
        {
            store.Tracker.Record(Login(1, Core.Attempts.Outcome.Rejected));
            return store.Journal.FlushAsync();
        }
    }

    [Fact]
    public void A_jump_ahead_trims_no_audit_record_before_its_time()
    {
        using var config = ConfigStore.Open(_site.Directory, null, _clock, NullLogger.Instance);
        config.Audit.Retention = Retention;
        Assert.Equal(1, RecordAndCount());
        Jump(Year);
        Assert.Equal(2, RecordAndCount());
        _site.Time.Advance(Retention * 1.1);
        Assert.Equal(1, RecordAndCount());

        int RecordAndCount()
        {
            config.Audit.Record(new(_clock.GetUtcNow().UtcDateTime, new("user1", "test"), "read", "", AuditRecord.Done));
            return config.Audit.Latest(new() { Most = 100, Actor = "user1" }).Count;
        }
    }

    public void Dispose() => _site.Dispose();

    private MonitoringStore Open() => MonitoringStore.Open(_site.Directory, new(), _clock, NullLogger.Instance);

    private void Jump(TimeSpan size)
    {
        _system.Offset += size;
        _clock.GetUtcNow();
        _site.Time.Advance(SteadyClock.Probation);
        Assert.Equal(_system.GetUtcNow(), _clock.GetUtcNow());
    }

    private sealed class JumpyClock(TimeProvider real) : TimeProvider
    {
        public TimeSpan Offset { get; set; }

        public override long TimestampFrequency => real.TimestampFrequency;

        public override long GetTimestamp() => real.GetTimestamp();

        public override DateTimeOffset GetUtcNow() => real.GetUtcNow() + Offset;
    }
}
