using System.Net;
using Limen.Access.Coa;
using Limen.Certificates;
using Limen.Core;
using Limen.Core.Operations;
using Limen.Core.Sessions;
using Limen.Settings;
using Limen.Storage;
using Limen.Storage.Deployment;
using Microsoft.Extensions.Logging;

namespace Limen.Hosting;

/// <summary>This server's place among the nodes, or alone.</summary>
internal sealed class Membership : IStatusSource, IDisposable
{
    private readonly DataDirectory _directory;
    private readonly ILogger _log;
    private readonly Roster? _roster;
    private CoaRelay? _relay;

    /// <exception cref="OperatorException">A running node has this one's name.</exception>
    public Membership(SettingValues settings, DataDirectory directory, NodeInfo node, TimeProvider time, ILogger log)
    {
        (_directory, _log) = (directory, log);
        var names = HostNames.For(settings).ToLookup(name => IPAddress.TryParse(name, out _));
        var self = new DeployedNode(
            node.Name,
            names[false].FirstOrDefault(name => name.Contains('.') && !name.StartsWith('*')) ?? node.Name,
            names[true].FirstOrDefault(address => !IPAddress.IsLoopback(IPAddress.Parse(address))) ?? names[true].First(),
            node.Version,
            settings.Get(Known.Personas).Aggregate((a, b) => a | b));
        _roster = directory.Database.IsShared ? new(directory, self, log) : null;
        Deployment = _roster ?? (IDeployment)new LoneNode(self, time);
    }

    public IDeployment Deployment { get; }

    /// <summary>The way for CoAs: through this node's sender, or another's.</summary>
    public ICoaSender Route(CoaSender local) => _roster is null ? local : _relay = new(_directory, _roster, local, _log);

    public void Start(Reauthorizer reauthorizer)
    {
        if (_roster is not null)
        {
            _roster.Changed += reauthorizer.NoticeNodes;
            _roster.Start();
        }
    }

    public IEnumerable<HealthCheck> Health() => _roster?.Health() ?? [];

    public IEnumerable<Metric> Metrics() => _roster?.Metrics() ?? [];

    public void Dispose()
    {
        _relay?.Dispose();
        _roster?.Dispose();
    }
}
