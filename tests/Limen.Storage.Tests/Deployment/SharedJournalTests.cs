using Limen.Core.Attempts;
using Limen.Core.Identities;
using Limen.Core.Journal;
using Limen.Core.Sessions;
using Limen.Storage.Monitoring;
using Microsoft.Extensions.Logging.Abstractions;
using static Limen.Storage.Tests.Installation;

namespace Limen.Storage.Tests.Deployment;

[Collection(nameof(SharedPostgres))]
public sealed class SharedJournalTests(SharedPostgres shared) : IDisposable
{
    /// <summary>Makes the commits of the journal fail after their records have changed the sessions.</summary>
    private const string Refuse =
        "ALTER TABLE journal ADD CONSTRAINT refuse CHECK (position('doomed'::bytea in records) = 0) NOT VALID";

    private readonly Installation _site = new(shared.Server);

    public void Dispose() => _site.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task Whatever_happens_on_three_nodes_at_once_all_hold_the_same_sessions_and_history(int seed)
    {
        MonitoringStore[] nodes = [Open("a"), Open("b"), Open("c")];
        var (random, logins) = (new Random(seed), 0);
        for (var step = 0; step < 1500; step++)
        {
            var (index, mac) = (random.Next(3), random.Next(1, 20));
            var tracker = nodes[index].Tracker;
            _site.Time.Advance(TimeSpan.FromSeconds(random.Next(30)));
            switch (random.Next(200))
            {
                case < 80:
                    tracker.Record(Login(mac));
                    logins++;
                    break;
                case < 180:
                    var status = (AccountingStatus)random.Next(1, 4);
                    var record = Start(mac) with { Status = status, SessionId = $"{random.Next(3)}" };
                    Assert.True(tracker.TryRecord(record, () => { }));
                    break;
                case < 190:
                    Assert.True(await nodes[index].Journal.FlushAsync());
                    break;
                case < 195:
                    tracker.Expire();
                    break;
                case < 198:
                    await tracker.DeleteAsync(DeletionScope.Station, $"{new MacAddress((ulong)mac)}");
                    break;
                default:
                    nodes[index].Dispose();
                    nodes[index] = Open($"{"abc"[index]}");
                    break;
            }
        }

        var states = await StatesAsync(nodes);
        Assert.NotEmpty(nodes[0].Tracker.Live());
        Assert.All(states, state => Assert.Equal(states[0], state));
        foreach (var node in nodes)
        {
            Assert.Equal(logins, node.Summary.Tallies(DateTime.UnixEpoch).Sum(tally => tally.Count));
            Assert.Equal(
                logins, node.Journal.Find(new(Topic.Attempt, LookupKey.Device(System.Net.IPAddress.Loopback)), default).Count());
            node.Dispose();
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_failed_commit_is_stored_once_later_even_if_another_node_took_its_place(bool overtaken)
    {
        using MonitoringStore a = Open("a"), b = Open("b");
        _site.Meddle("", Refuse).Dispose();
        var acknowledged = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        a.Tracker.TryRecord(Start(1) with { SessionId = "doomed" }, acknowledged.SetResult);
        Assert.False(await a.Journal.FlushAsync() && await a.Journal.FlushAsync());
        if (overtaken)
        {
            b.Tracker.TryRecord(Start(2), () => { });
            Assert.True(await b.Journal.FlushAsync());
        }

        Assert.False(acknowledged.Task.IsCompleted);
        _site.Meddle("", "ALTER TABLE journal DROP CONSTRAINT refuse").Dispose();
        await acknowledged.Task.WaitAsync(Testing.Eventually.Patience);

        var states = await StatesAsync(a, b);
        Assert.Equal(states[0], states[1]);
        Assert.Equal(overtaken ? 2 : 1, a.Tracker.Counts.Active);
        Assert.Equal(overtaken ? 2 : 1, b.Journal.Before(long.MaxValue, default).Count());
    }

    [Fact]
    public async Task A_commit_whose_answer_is_lost_is_not_stored_again()
    {
        using var link = new Testing.TcpLink(shared.Server.Port);
        using var a = Open("a", DatabaseUrl.Parse(
            $"{_site.Directory.Database.Text}?sslmode=disable".Replace($":{shared.Server.Port}/", $":{link.Port}/")));
        var acknowledged = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);

        link.CutAtAnswer("COMMIT");
        a.Tracker.TryRecord(Start(1), acknowledged.SetResult);
        await acknowledged.Task.WaitAsync(Testing.Eventually.Patience);

        Assert.Equal(1, link.Cuts);
        Assert.Single(a.Journal.Before(long.MaxValue, default));
        Assert.Equal(1, a.Tracker.Counts.Active);
    }

    [Theory]
    [InlineData(AccountingStatus.InterimUpdate, 1, "user1")]
    [InlineData(AccountingStatus.Stop, 1, "user1")]
    [InlineData(AccountingStatus.InterimUpdate, 2, null)]
    public async Task A_login_that_is_stored_late_joins_its_session_and_disturbs_no_later_one(
        AccountingStatus status, uint port, string? user)
    {
        using MonitoringStore a = Open("a"), b = Open("b");
        _site.Meddle("", Refuse).Dispose();
        a.Tracker.Record(Login(1) with { Detail = "doomed" });
        Assert.False(await a.Journal.FlushAsync() && await a.Journal.FlushAsync());
        _site.Time.Advance(TimeSpan.FromSeconds(10));
        var start = Start(1) with { Connection = Port(1) with { NasPort = port } };
        b.Tracker.TryRecord(start, () => { });
        b.Tracker.TryRecord(start with { Status = status }, () => { });
        await b.Journal.FlushAsync();

        _site.Meddle("", "ALTER TABLE journal DROP CONSTRAINT refuse").Dispose();
        await Until(() => a.Journal.IsWritable);
        await StatesAsync(a, b);

        var session = (await b.Queries.LatestAsync(LookupKey.Station(new MacAddress(1))))!.Session!;
        Assert.Equal(status == AccountingStatus.Stop ? 0 : 1, b.Tracker.Counts.Active);
        Assert.Equal((user, port, "b", status),
            (session.UserName, session.Connection.NasPort, session.Connection.Nas.Node, session.Accounting!.Status));
    }

    private static async Task<List<string[]>> StatesAsync(params MonitoringStore[] nodes)
    {
        // Once to store, and once to read what the others stored.
        foreach (var node in nodes.Concat(nodes))
        {
            Assert.True(await node.Journal.FlushAsync());
        }

        return [.. nodes.Select(node => node.Tracker.Live().Select(session => $"{session}").ToArray())];
    }

    private MonitoringStore Open(string node, DatabaseUrl? url = null) => MonitoringStore.Open(
        DataDirectory.Open(_site.Directory.Combine(node)).On(url ?? _site.Directory.Database),
        new() { NodeName = node, SegmentPostings = 200 },
        _site.Time,
        NullLogger.Instance);
}
