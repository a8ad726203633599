using Limen.Core;
using Limen.Core.Attempts;
using Limen.Core.Identities;
using Limen.Core.Journal;
using Limen.Storage.Monitoring;
using Limen.Testing;
using static Limen.Storage.Tests.Installation;

namespace Limen.Storage.Tests.Monitoring;

public abstract class MonitoringStoreTests(Postgres? postgres) : IDisposable
{
    private readonly Installation _installation = new(postgres);

    public void Dispose()
    {
        _installation.Dispose();
        GC.SuppressFinalize(this);
    }

    [Theory]
    [InlineData("SELECT 'a clean stop left a checkpoint'")]
    [InlineData("UPDATE checkpoint SET through = 0, first_part = 1, last_part = 0; DELETE FROM history_index")]
    public async Task Sessions_and_history_come_back_from_a_checkpoint_or_from_the_journal_alone(string meddling)
    {
        List<string> before;
        using (var store = _installation.OpenMonitoring())
        {
            await FillAsync(store);
            await store.Tracker.DeleteAsync(Core.Sessions.DeletionScope.Station, "00:00:00:00:00:07");
            before = Describe(store);
        }

        _installation.Meddle(_installation.Directory.MonitoringDatabase, meddling).Dispose();
        using var reopened = _installation.OpenMonitoring();
        Assert.Equal(49, before.Count);
        Assert.Equal(before, Describe(reopened));
        var attempts = await AttemptsAsync(reopened);
        Assert.Equal(10, attempts.Count);
        Assert.Equal(attempts.OrderByDescending(attempt => attempt.Id), attempts);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_list_or_a_checkpoint_of_the_sessions_stays_as_it_was_while_they_change(bool isList)
    {
        using var store = _installation.OpenMonitoring();
        await FillAsync(store);
        var earlier = store.Tracker.Checkpoint();
        var copy = isList ? store.Tracker.Live() : store.Tracker.Checkpoint().Sessions;
        var before = copy.Select(session => session.ToString()).ToList();
        earlier.Release();

        _installation.Time.Advance(TimeSpan.FromMinutes(1));
        await FillAsync(store);
        Assert.Empty(before.Intersect(Describe(store)));
        Assert.Equal(before, copy.Select(session => session.ToString()));
    }

    [Fact]
    public async Task An_old_log_is_purged_and_its_live_sessions_survive_a_restart()
    {
        using (var store = _installation.OpenMonitoring())
        {
            await FillAsync(store);
            _installation.Time.Advance(TimeSpan.FromDays(29));
            store.Tidy();
            Assert.Equal(10, (await AttemptsAsync(store)).Count);
            store.Tracker.Record(Login(1, Outcome.Rejected));
            await store.Journal.FlushAsync();
            _installation.Time.Advance(TimeSpan.FromDays(2));
            store.Tidy();
            Assert.Equal(Outcome.Rejected, Assert.Single(await AttemptsAsync(store)).Verdict.Outcome);
        }

        using var reopened = _installation.OpenMonitoring();
        Assert.Equal(50, reopened.Tracker.Counts.Active);
        Assert.Equal("user1", (await reopened.Queries.LatestAsync(LookupKey.Station(new MacAddress(1))))!.Login!.UserName);
    }

    [Fact]
    public async Task Under_a_foreign_lock_nothing_is_acknowledged_and_all_recovers_by_itself()
    {
        using var store = _installation.OpenMonitoring();
        var acknowledged = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var locking = _installation.Either("BEGIN IMMEDIATE", "BEGIN; LOCK journal");
        using (_installation.Meddle(_installation.Directory.MonitoringDatabase, locking))
        {
            Assert.True(store.Tracker.TryRecord(Start(1), acknowledged.SetResult));
            Assert.False(await store.Journal.FlushAsync());
            Assert.Contains("locked by another process", store.Health().Single(check => !check.Healthy).Detail);
            Assert.False(store.Tracker.TryRecord(Start(2), () => { }));
            for (var i = 0; i < Journal.MaxQueued + 5; i++)
            {
                store.Tracker.Record(Login(3));
            }

            Assert.False(acknowledged.Task.IsCompleted);
            Assert.Equal(5, store.Metrics().Single(metric => metric.Name == "limen_journal_dropped_total").Value);
        }

        await acknowledged.Task.WaitAsync(TimeSpan.FromSeconds(60));
        Assert.All(store.Health(), check => Assert.True(check.Healthy));
        await store.Tracker.CatchUpAsync();
        Assert.Equal(2, store.Tracker.Counts.Active);
    }

    [Theory]
    [InlineData(MaintenanceTask.ResetSessions, 0, 10)]
    [InlineData(MaintenanceTask.Purge, 50, 0)]
    [InlineData(MaintenanceTask.ResetMonitoring, 0, 0)]
    [InlineData(MaintenanceTask.RefreshStatistics, 50, 10)]
    public async Task Maintenance_is_done_by_the_running_server_and_lasts(MaintenanceTask task, int sessions, int attempts)
    {
        using (var store = _installation.OpenMonitoring())
        {
            await FillAsync(store);
            store.StartHousekeeping();
            await Maintenance.RunAsync(_installation.Directory, task, _installation.Time);
            await store.Tracker.CatchUpAsync();
            Assert.Equal((sessions, attempts), (store.Tracker.Counts.Active, (await AttemptsAsync(store)).Count));
        }

        using var reopened = _installation.OpenMonitoring();
        Assert.Equal((sessions, attempts), (reopened.Tracker.Counts.Active, (await AttemptsAsync(reopened)).Count));
    }

    [Fact]
    public async Task Rebuilding_mends_a_damaged_index()
    {
        using (var store = _installation.OpenMonitoring())
        {
            await FillAsync(store);
            _installation.Meddle(_installation.Directory.MonitoringDatabase,
                $"UPDATE history_index SET postings = {_installation.Either("x''", "''")}").Dispose();
            Assert.InRange((await AttemptsAsync(store)).Count, 0, 2);
        }

        await Maintenance.RunAsync(_installation.Directory, MaintenanceTask.RebuildIndexes, _installation.Time);
        using var reopened = _installation.OpenMonitoring();
        Assert.Equal(10, (await AttemptsAsync(reopened)).Count);
    }

    [Fact]
    public async Task Paging_back_by_scan_or_by_index_gives_each_attempt_once_and_the_tallies_agree()
    {
        using var store = _installation.OpenMonitoring();
        await FillAsync(store);
        store.Tracker.Record(Login(1, Outcome.Rejected));
        foreach (var (filter, expected) in new (AttemptFilter, int)[]
        {
            (new(), 501), (new() { Device = System.Net.IPAddress.Loopback }, 501), (new() { UserName = "USER1" }, 11),
            (new() { Passed = false }, 1),
        })
        {
            var ids = new List<long>();
            for (long? before = long.MaxValue; before is { } next;)
            {
                (var attempts, before) = await store.Attempts.SearchAsync(filter, 7, next);
                ids.AddRange(attempts.Select(attempt => attempt.Id));
            }

            Assert.Equal(expected, ids.Count);
            Assert.Equal(ids.Distinct().OrderDescending(), ids);
        }

        var tallies = store.Summary.Tallies(DateTime.UnixEpoch);
        Assert.Equal((501, 500),
            (tallies.Sum(tally => tally.Count), tallies.Where(tally => tally.Failure is null).Sum(tally => tally.Count)));
    }

    [Fact]
    public void A_second_server_is_refused()
    {
        using var first = _installation.OpenMonitoring();
        Assert.Contains("already running", Assert.Throws<OperatorException>(_installation.OpenMonitoring).Message);
    }

    /// <summary>Fifty sessions that each log in ten times, over several segments of the index.</summary>
    private static async Task FillAsync(MonitoringStore store)
    {
        for (var round = 0; round < 10; round++)
        {
            for (var mac = 1; mac <= 50; mac++)
            {
                store.Tracker.Record(Login(mac));
                Assert.True(round < 9 || store.Tracker.TryRecord(Start(mac), () => { }));
            }

            Assert.True(await store.Journal.FlushAsync());
        }
    }

    private static Task<IReadOnlyList<Attempt>> AttemptsAsync(MonitoringStore store) =>
        store.Queries.AttemptsAsync(LookupKey.Station(new MacAddress(1)), TimeSpan.FromDays(365), 100);

    private static List<string> Describe(MonitoringStore store) =>
        [.. store.Tracker.Live().Select(session => session.ToString())];

    public sealed class OnSqlite() : MonitoringStoreTests(null);

    [Collection(nameof(SharedPostgres))]
    public sealed class OnPostgres(SharedPostgres shared) : MonitoringStoreTests(shared.Server);
}
