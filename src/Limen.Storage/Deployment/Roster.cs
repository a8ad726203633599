using System.Diagnostics;
using Limen.Core;
using Limen.Core.Operations;
using Limen.Storage.Database;
using Microsoft.Extensions.Logging;

namespace Limen.Storage.Deployment;

/// <summary>
/// A node's membership of a deployment. It reports in each second and takes each vacant duty that suits its personas. Leases
/// run by the database's clock, so the nodes' clocks play no part in who is primary.
/// </summary>
public sealed class Roster : IDeployment, IStatusSource, IDisposable
{
    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(1);

    /// <summary>The server takes a moment to notice that a killed node's connection has closed.</summary>
    private static readonly TimeSpan NamePatience = TimeSpan.FromSeconds(2);

    private readonly PostgresDatabase _database;
    private readonly DeployedNode _self;
    private readonly ILogger _log;
    private Sql? _membership;
    private Worker? _worker;
    private volatile View _view;

    /// <summary>Claims the node's name. While the database is away that is put off.</summary>
    /// <exception cref="OperatorException">A running node has that name.</exception>
    public Roster(DataDirectory directory, DeployedNode self, ILogger log)
    {
        (_database, _self, _log, _view) = (NodeTable.Open(directory), self, log, new([self], null));
        try
        {
            for (var waited = Stopwatch.StartNew(); Join() is null; Thread.Sleep(100))
            {
                if (waited.Elapsed > NamePatience)
                {
                    throw NameTaken();
                }
            }
        }
        catch (Exception e) when (e is not StorageUnavailableException failure || !PostgresDatabase.IsAway(failure))
        {
            _database.Dispose();
            throw;
        }
        catch (StorageUnavailableException)
        {
            // The heartbeat tries again, and health says why.
        }
    }

    /// <summary>Raised when a node comes or goes, or this one's duties change.</summary>
    public event Action? Changed;

    public DeployedNode Self => Nodes.First(IsSelf);

    public IReadOnlyList<DeployedNode> Nodes => _view is var view && view.Age?.Elapsed < NodeTable.Lease
        ? view.Nodes
        : [.. view.Nodes.Select(node =>
            node with { IsConnected = IsSelf(node), IsPrimary = false, IsActiveMonitor = false, KeepsHouse = false })];

    /// <summary>Takes its duties at once, so that a first node is primary by the time that it serves.</summary>
    public void Start() => _worker = new("deployment", Heartbeat, Report, _log, atOnce: true);

    public IEnumerable<HealthCheck> Health() => _worker is null ? [] : [_worker.Health];

    public IEnumerable<Metric> Metrics() =>
    [
        new("limen_nodes_connected", "Nodes in contact.", MetricKind.Gauge, Nodes.Count(node => node.IsConnected)),
        new("limen_primary", "1 on the primary Administration node.", MetricKind.Gauge, Self.IsPrimary ? 1 : 0),
    ];

    /// <summary>Gives up its duties, so that another node need not wait for their leases.</summary>
    public void Dispose()
    {
        _worker?.Dispose();
        try
        {
            _database.Guard(() => _membership is not null && NodeTable.Leave(_membership, _self));
        }
        catch (StorageUnavailableException)
        {
            // The leases run out by themselves.
        }

        _membership?.Dispose();
        _database.Dispose();
    }

    private static string Duties(DeployedNode node) => string.Join(
        ", ",
        new[] { (node.IsPrimary, "primary"), (node.IsActiveMonitor, "active monitoring"), (node.KeepsHouse, "housekeeping") }
            .Where(duty => duty.Item1).Select(duty => duty.Item2).DefaultIfEmpty("none"));

    private bool IsSelf(DeployedNode node) => node.Name == _self.Name;

    private Sql? Join() => _membership ??= _database.TryHold($"node {_self.Name.ToUpperInvariant()}");

    private OperatorException NameTaken() =>
        new($"A node named {_self.Name} is already running on {_database.Name}; give this one another name with --node-name.");

    private void Report()
    {
        var (before, age, sql) = (Nodes, Stopwatch.StartNew(), Join() ?? throw NameTaken());
        try
        {
            _view = new(_database.Guard(() => NodeTable.Report(sql, _self)), age);
        }
        catch
        {
            sql.Dispose();
            _membership = null;
            throw;
        }

        if (Duties(before.First(IsSelf)) != Duties(Self))
        {
            _log.DutiesChanged(Duties(Self));
        }

        if (!before.Select(Standing).SequenceEqual(Nodes.Select(Standing)))
        {
            Changed?.Invoke();
        }

        static DeployedNode Standing(DeployedNode node) => node with { LastContact = default };
    }

    /// <summary>The age counts from before the leases were renewed, so a node stops believing in one before it ends.</summary>
    private sealed record View(IReadOnlyList<DeployedNode> Nodes, Stopwatch? Age);
}
