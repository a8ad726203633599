namespace Limen.Testing;

/// <summary>What came of one fault under load.</summary>
/// <param name="Acknowledged">Accounting records that either node acknowledged before, during and after it.</param>
/// <param name="Lost">How many of them a node does not have in the end.</param>
/// <param name="Logins">Logins sent to the second node meanwhile, each of them once.</param>
/// <param name="Unanswered">How many of them were not accepted.</param>
/// <param name="Unlogged">How many of them a node does not have in the end.</param>
/// <param name="Slowest">The longest that one of them took.</param>
public sealed record FailoverResult(int Acknowledged, int Lost, int Logins, int Unanswered, int Unlogged, TimeSpan Slowest);

/// <summary>
/// Takes a node or the database away while both nodes are under load, and looks for all that they acknowledged.
/// </summary>
public sealed class FailoverDrill(int sessionsPerLoad) : IDisposable
{
    private const int Window = 128;
    private const int LoginsPerSecond = 200;

    /// <summary>Logins go on for this long beyond the outage, to cover its beginning and the recovery.</summary>
    private static readonly TimeSpan Margin = TimeSpan.FromSeconds(3);

    private readonly NodePair _nodes = new();

    // No port is used twice, so no session replaces another.
    private readonly Campus _campus = new((10 * sessionsPerLoad) + 20_000);
    private int _sessions;

    public async Task StartAsync()
    {
        await _nodes.StartFirstAsync();
        await _campus.EnrolAsync(_nodes.First, NodePair.Network);
        await _nodes.Second.StartAsync();
        await _nodes.First.Api.KnowsEndpointsAsync(_campus.Macs.Count());
    }

    /// <summary>Kills the first node, and starts it again after the outage.</summary>
    public Task<FailoverResult> KillNodeAsync(TimeSpan outage) =>
        RunAsync(_nodes.First.Process.Kill, outage, _nodes.First.StartAsync);

    public Task<FailoverResult> CrashDatabaseAsync(TimeSpan outage) =>
        RunAsync(_nodes.Postgres.Crash, outage, _nodes.Postgres.StartAsync);

    public void Dispose() => _nodes.Dispose();

    private async Task<FailoverResult> RunAsync(Action fault, TimeSpan outage, Func<Task> repair)
    {
        LimenServer[] both = [_nodes.First, _nodes.Second];
        var (firstLogin, logins) = (_sessions, (int)((outage + Margin).TotalSeconds * LoginsPerSecond));
        var paced = new PacedLoad(_nodes.Second.Radius.Authentication, _campus.LogIn(logins), LoginsPerSecond)
        {
            Grace = Eventually.Patience,
        };
        _sessions += logins;
        var loads = both.Select(Prepare).ToList();

        using var stop = new CancellationTokenSource();
        var (answering, running) = (paced.RunAsync(), Task.WhenAll(loads.Select(load => load.Generator.RunAsync(stop.Token))));
        await Task.Factory.StartNew(
            () =>
            {
                SpinWait.SpinUntil(() => loads.All(load => load.Generator.Completed.Count >= Window), Eventually.Patience);
                fault();
            },
            TaskCreationOptions.LongRunning);
        await Task.Delay(outage);
        await repair();
        var answers = await answering;
        await stop.CancelAsync();
        await running;

        foreach (var node in both)
        {
            await Eventually.TrueAsync("the node to recover", node.Api.IsReadyAsync);
            loads.Add(Prepare(node));
            if (await loads[^1].Generator.RunAsync() is var result && result.Granted != 2 * sessionsPerLoad)
            {
                throw new InvalidOperationException($"A node does not serve after the repair: {result}\n{node.Process.Log}");
            }
        }

        var acknowledged = loads.SelectMany(load => load.Generator.Completed.Select(i => Campus.SessionId(load.First + i)))
            .ToList();
        var (lost, unlogged) = (0, 0);
        foreach (var node in both)
        {
            var listed = await node.Api.ActiveSessionsAsync();
            lost += acknowledged.Except(listed.Select(session => session.Element("acct_session_id")?.Value)).Count();
            unlogged += Enumerable.Range(firstLogin, logins).Select(_campus.MacOf)
                .Except(listed.Select(
                    session => session.Element("calling_station_id")?.Value.Replace(":", "").ToLowerInvariant()))
                .Count();
        }

        return new(acknowledged.Count, lost, logins, logins - answers.Count, unlogged, TimeSpan.FromMilliseconds(answers.Max()));
    }

    private (int First, LoadGenerator Generator) Prepare(LimenServer node)
    {
        _sessions += sessionsPerLoad;
        return (_sessions - sessionsPerLoad, new(node.Radius, _campus.Connect(sessionsPerLoad), Window));
    }
}
