using System.Globalization;
using Limen.Core.Administrators;
using Limen.Core.Operations;
using Limen.Web.Security;
using Microsoft.AspNetCore.Http;
using Prometheus;

namespace Limen.Web.Operations;

/// <summary>Serves the figures of every part of the server to Prometheus.</summary>
internal sealed class MetricsEndpoint
{
    private static readonly Role[] AnyRole = Enum.GetValues<Role>();

    private readonly IEnumerable<IStatusSource> _sources;
    private readonly Gatekeeper _gatekeeper;
    private readonly CollectorRegistry _registry = Metrics.NewCustomRegistry();
    private readonly MetricFactory _factory;
    private readonly Counter _requests;

    public MetricsEndpoint(IEnumerable<IStatusSource> sources, Gatekeeper gatekeeper)
    {
        (_sources, _gatekeeper, _factory) = (sources, gatekeeper, Metrics.WithCustomRegistry(_registry));
        _requests = _factory.CreateCounter("limen_api_requests_total", "API requests, by API and HTTP status.", "api", "code");
    }

    /// <summary>Counts it as its answer begins, so that a scrape which follows the answer includes it.</summary>
    public void CountRequest(string api, HttpResponse response) => response.OnStarting(() =>
    {
        _requests.WithLabels(api, response.StatusCode.ToString(CultureInfo.InvariantCulture)).Inc();
        return Task.CompletedTask;
    });

    public async Task ServeAsync(HttpContext context)
    {
        if (await _gatekeeper.AdmitAsync(context, AnyRole) is { Actor: null } refusal)
        {
            (context.Response.StatusCode, context.Response.ContentType) = (refusal.Status, "text/plain; charset=utf-8");
            await context.Response.WriteAsync($"{refusal.Reason}\n");
            return;
        }

        foreach (var metric in _sources.SelectMany(source => source.Metrics()).Concat(OfProcess()))
        {
            Publish(metric);
        }

        context.Response.ContentType = "text/plain; version=0.0.4; charset=utf-8";
        await _registry.CollectAndExportAsTextAsync(context.Response.Body, context.RequestAborted);
    }

    private static Metric[] OfProcess() =>
    [
        new("process_resident_memory_bytes", "Resident memory.", MetricKind.Gauge, Environment.WorkingSet),
        new("process_cpu_seconds_total", "CPU time used.", MetricKind.Counter, Environment.CpuUsage.TotalTime.TotalSeconds),
        new("dotnet_total_memory_bytes", "Size of the managed heap.", MetricKind.Gauge, GC.GetTotalMemory(false)),
    ];

    private void Publish(Metric metric)
    {
        (string[] Names, string[] Values) labels = metric.Label is var (name, value) ? ([name], [value]) : ([], []);
        if (metric.Kind == MetricKind.Counter)
        {
            _factory.CreateCounter(metric.Name, metric.Help, labels.Names).WithLabels(labels.Values).IncTo(metric.Value);
        }
        else
        {
            _factory.CreateGauge(metric.Name, metric.Help, labels.Names).WithLabels(labels.Values).Set(metric.Value);
        }
    }
}
