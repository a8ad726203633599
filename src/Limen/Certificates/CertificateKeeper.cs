using Limen.Core;
using Limen.Core.Audit;
using Limen.Core.Certificates;
using Limen.Core.Configuration;
using Limen.Core.Operations;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Limen.Certificates;

/// <summary>Keeps the CRLs that have a URL up to date, and warns before a certificate or a CRL runs out.</summary>
internal sealed partial class CertificateKeeper(
    IConfigStore config, IServerCertificates server, TimeProvider time, ILogger<CertificateKeeper> log)
        : BackgroundService, IStatusSource
{
    private static readonly TimeSpan FetchInterval = TimeSpan.FromHours(1);
    private static readonly TimeSpan RetryInterval = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan WarningInterval = TimeSpan.FromDays(1);

    private readonly HttpClient _http =
        new() { Timeout = TimeSpan.FromSeconds(30), MaxResponseContentBufferSize = RevocationList.MaxBytes };

    /// <summary>When each fetch and each warning is next due.</summary>
    private readonly Dictionary<string, DateTime> _due = [];

    private DateTime Now => time.GetUtcNow().UtcDateTime;

    // An expiry is no reason to take the node out of service: it still decides every other login.
    public IEnumerable<HealthCheck> Health() =>
        [new("certificates", true, string.Join("; ", Warnings().DefaultIfEmpty("none expires soon")))];

    public IEnumerable<Metric> Metrics() => Expiry.All(config.Current, server).Select(expiry => new Metric(
        "limen_certificate_seconds_left", "Until it expires.", MetricKind.Gauge, (expiry.At - Now).TotalSeconds,
        ("what", expiry.What)));

    public override void Dispose()
    {
        _http.Dispose();
        base.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1), time);
        do
        {
            foreach (var ca in config.Current.All<TrustedCertificate>().Where(ca => ca is { Enabled: true, CrlUrl: not null }))
            {
                var chore = $"{ca.Id} {ca.CrlUrl}";
                if (_due.GetValueOrDefault(chore) <= Now)
                {
                    _due[chore] = await FetchAsync(ca, stoppingToken) ? Now + FetchInterval : Now + RetryInterval;
                }
            }

            foreach (var warning in Warnings().Where(warning => _due.GetValueOrDefault(warning) <= Now))
            {
                _due[warning] = Now + WarningInterval;
                LogExpiry(warning);
            }
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    private IEnumerable<string> Warnings() =>
        Expiry.All(config.Current, server).Where(expiry => expiry.IsDue(Now)).Select(expiry => expiry.Warning(Now));

    private async Task<bool> FetchAsync(TrustedCertificate ca, CancellationToken stop)
    {
        try
        {
            var list = RevocationList.Parse(await _http.GetByteArrayAsync(ca.CrlUrl, stop));
            if (ca.With(list) != ca)
            {
                await config.ChangeAsync(Actor.Server, "fetch CRL", edit =>
                    _ = edit.Config.All<TrustedCertificate>().Find(ca.Id) is { } present ? edit.Put(present.With(list)) : null);
            }

            return true;
        }
        catch (Exception e) when (e is HttpRequestException or OperatorException or TaskCanceledException
            && !stop.IsCancellationRequested)
        {
            LogFetchFailed(ca.Name, ca.CrlUrl, e.Message);
            return false;
        }
    }

    [LoggerMessage(113, LogLevel.Warning, "Certificates: {Warning}")]
    private partial void LogExpiry(string warning);

    [LoggerMessage(114, LogLevel.Warning, "The CRL of {Authority} could not be fetched from {Url}: {Cause}")]
    private partial void LogFetchFailed(string authority, string? url, string cause);
}
