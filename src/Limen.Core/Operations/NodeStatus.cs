namespace Limen.Core.Operations;

/// <summary>This server: its short name, as the APIs report it, and its release.</summary>
public sealed record NodeInfo(string Name, string Version);

/// <summary>Whether one part of the server works, and if not, why.</summary>
public sealed record HealthCheck(string Name, bool Healthy, string Detail);

/// <summary>A counter only rises while the process lives; a gauge is a present amount.</summary>
public enum MetricKind
{
    Counter,
    Gauge,
}

/// <summary>One figure, named as Prometheus wants it. Figures that share a name differ in the value of one label.</summary>
public sealed record Metric(string Name, string Help, MetricKind Kind, double Value, (string Name, string Value)? Label = null);

/// <summary>
/// A part of the server that reports on itself. It is asked when somebody looks, so counting costs next to nothing.
/// </summary>
public interface IStatusSource
{
    IEnumerable<HealthCheck> Health() => [];

    IEnumerable<Metric> Metrics() => [];
}

/// <summary>The UDP ports that devices should be pointed at.</summary>
public sealed record ServicePorts(int Authentication, int Accounting);
