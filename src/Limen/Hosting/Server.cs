using System.Net;
using Limen.Access;
using Limen.Access.Coa;
using Limen.Certificates;
using Limen.Commands;
using Limen.Core;
using Limen.Core.Attempts;
using Limen.Core.Audit;
using Limen.Core.Certificates;
using Limen.Core.Configuration;
using Limen.Core.Operations;
using Limen.Core.Policy;
using Limen.Core.Profiling;
using Limen.Core.Sessions;
using Limen.Core.Syslog;
using Limen.Directories;
using Limen.Forwarding;
using Limen.Logging;
using Limen.Profiling;
using Limen.Settings;
using Limen.Storage;
using Limen.Storage.Configuration;
using Limen.Storage.Monitoring;
using Limen.Transfer;
using Limen.Web.Ers;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Limen.Hosting;

/// <summary>The whole server: its parts, and the order in which they start and stop.</summary>
internal sealed partial class Server : IAsyncDisposable
{
    private readonly ILoggerFactory _logs;
    private readonly ILogger _log;
    private readonly TimeProvider _time;
    private ConfigStore? _config;
    private MonitoringStore? _monitoring;
    private Membership? _membership;
    private HttpsSockets? _https;
    private HttpsSockets? _ers;
    private RadiusService? _radius;
    private DirectoryClient? _directories;
    private PolicyEngine? _policy;
    private LiveCertificates? _identities;
    private CoaSender? _coa;
    private ICoaSender? _coaRoute;
    private MacVendors? _vendors;
    private Profiler? _profiler;
    private Reauthorizer? _reauthorizer;
    private DhcpListener? _dhcp;
    private SyslogIntake? _reports;
    private SyslogListener? _syslog;
    private Forwarder? _forwarder;
    private WebApplication? _web;
    private bool _started;

    private Server(SettingValues settings, TimeProvider time)
    {
        (Settings, _time) = (settings, time);
        Directory = DataDirectory.Open(settings.Get(Known.Data)).On(settings.Get(Known.Database));
        Node = new(settings.Get(Known.NodeName), typeof(Server).Assembly.GetName().Version!.ToString(3));
        _logs = ServerLog.Create(settings, () => _config?.Current.Settings, time);
        _log = _logs.CreateLogger<Server>();
        Certificates = new(Directory.Combine("certs"), time, _logs.CreateLogger<ServerCertificates>());
    }

    public SettingValues Settings { get; }

    public DataDirectory Directory { get; }

    public NodeInfo Node { get; }

    public ServerCertificates Certificates { get; }

    public IConfigStore Config => _config!;

    public IDeployment Deployment => _membership!.Deployment;

    public RadiusService Radius => _radius!;

    public IReadOnlyList<IPEndPoint> HttpsEndPoints => _https!.EndPoints;

    public IReadOnlyList<IPEndPoint> ErsEndPoints => (_ers ?? _https!).EndPoints;

    public IPEndPoint? SyslogEndPoint => _syslog?.EndPoint;

    /// <summary>The password of <c>admin</c>, if this start generated it.</summary>
    public string? GeneratedPassword { get; private set; }

    private static bool IsHeapLarge => GC.GetTotalMemory(forceFullCollection: false) > 64 << 20;

    public static async Task<Server> StartAsync(SettingValues settings, Terminal terminal, TimeProvider time)
    {
        var server = new Server(settings, time);
        try
        {
            server.Open();
            await server.ServeAsync(terminal);
            if (!IsHeapLarge)
            {
                ReturnStartingSpace();
            }

            return server;
        }
        catch
        {
            await server.DisposeAsync();
            throw;
        }
    }

    /// <summary>
    /// Intake stops first and the RADIUS sockets close last, so that all that was accepted is stored and acknowledged.
    /// </summary>
    public async ValueTask DisposeAsync()
    {
        _radius?.StopReceiving();
        if (_web is not null)
        {
            await _web.StopAsync();
            await _web.DisposeAsync();
        }

        _https?.Dispose();
        _ers?.Dispose();
        _dhcp?.Dispose();
        _syslog?.Dispose();
        await (_forwarder?.DisposeAsync() ?? ValueTask.CompletedTask);
        _membership?.Dispose();
        _monitoring?.Dispose();
        _radius?.Dispose();
        _coa?.Dispose();
        _directories?.Dispose();
        _config?.Dispose();
        if (_started)
        {
            LogStopped();
        }

        _logs.Dispose();
    }

    /// <summary>
    /// Takes all that another process could hold: the directory first, since a second server would find its ports busy too.
    /// </summary>
    private void Open()
    {
        var (storageLog, radiusLog) = (_logs.CreateLogger("Limen.Storage"), _logs.CreateLogger("Limen.Radius"));
        var retention = new MonitoringOptions
        {
            NodeName = Node.Name,
            Sessions = new()
            {
                WithoutAccounting = Settings.Get(Known.SessionWithoutAccounting),
                Silence = Settings.Get(Known.SessionSilence)
            },
            LogRetention = Settings.Get(Known.LogRetention),
        };
        Certificates.BeginMissingKeys();
        _monitoring = MonitoringStore.Open(Directory, retention, _time, storageLog);
        _config = ConfigStore.OpenToServe(Directory, RadiusVocabulary.Instance, _time, storageLog);
        if (IsHeapLarge)
        {
            // Now, since it would hold up logins for a second.
            ReturnStartingSpace();
        }

        _membership = new(Settings, Directory, Node, _time, storageLog);
        Directory.RememberDatabase();

        var addresses = Ports.Addresses(Settings);
        _https = new(addresses, Settings.Get(Known.HttpsPort), Known.HttpsPort);
        _ers = OpenErsPort(addresses);
        _directories = new(() => Config.Current.All<LdapDirectory>(), _time, _logs.CreateLogger<DirectoryClient>());
        _policy = new(_directories, _time);
        Certificates.Ensure(HostNames.For(Settings));
        _identities = new(_config, Certificates);
        _coa = new(_config, _monitoring.Tracker, _time, radiusLog)
        {
            OwnAddresses = [.. addresses.Where(address => !HostNames.IsWildcard(address))],
        };
        _coaRoute = _membership.Route(_coa);
        _vendors = new(Directory);
        _profiler = new(_config, _vendors,
            new() { SeenRetention = Settings.Get(Known.SeenRetention), MaxSeen = Settings.Get(Known.MaxSeen) }, _time);
        _reauthorizer = new(_config, _monitoring.Tracker, _monitoring.Queries, _coaRoute, _time) { Deployment = Deployment };
        _forwarder = new(Directory, _config, Deployment, _time, _logs.CreateLogger<Forwarder>());
        _config.Published += _profiler.Notice;
        _config.Published += _reauthorizer.Notice;
        OpenPolicyService(Deployment.Self.Has(Personas.PolicyService) ? addresses : [], radiusLog);
    }

    // A start leaves garbage that the collector would keep as room for later: 15 MB, and 100 MB from sorting a million endpoints.
    private static void ReturnStartingSpace() =>
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);

    /// <summary>A node without that persona is given no address, and so opens no port.</summary>
    private void OpenPolicyService(IReadOnlyList<IPAddress> addresses, ILogger radiusLog)
    {
        var access = Ports.ForRadius(Settings, addresses) with { Certificates = _identities };
        _radius = new(access, Config, _policy!, _monitoring!.Tracker, _profiler!, _reauthorizer!, _time, radiusLog);
        _dhcp = new(Settings, addresses, _profiler!, _logs.CreateLogger<DhcpListener>());
        if (Settings.Get(Known.SyslogPort) is { } syslogPort)
        {
            _reports = new(Config, _monitoring.Tracker, _time);
            _syslog = new(addresses, syslogPort, _reports, _logs.CreateLogger<SyslogListener>());
        }
    }

    private HttpsSockets? OpenErsPort(IReadOnlyList<IPAddress> addresses)
    {
        try
        {
            var port = Settings.Get(Known.ErsPort);
            return port == HttpsEndPoints[0].Port ? null : new(addresses, port, Known.ErsPort);
        }
        catch (OperatorException e)
            when (!Settings.IsGiven(Known.ErsPort) && !Settings.Get(Known.EnableErs) && !Config.Current.Settings.ErsEnabled)
        {
            LogPortSkipped(e.Message);
            return null;
        }
    }

    private async Task ServeAsync(Terminal terminal)
    {
        _web = HttpsHost.Build(_ers is null ? [_https!] : [_https!, _ers], _identities!, AddServices);
        GeneratedPassword = await FirstAdministrator.EnsureAsync(Config, terminal);
        if (Settings.Get(Known.EnableErs) && !Config.Current.Settings.ErsEnabled)
        {
            await Config.ChangeAsync(Call.Actor, "serve --enable-ers", edit =>
                edit.Put(edit.Config.Settings with { ErsEnabled = true }));
        }

        _config!.Follow();
        _config.Audit.Retention = Settings.Get(Known.LogRetention);
        _membership!.Start(_reauthorizer!);
        _monitoring!.StartHousekeeping(Deployment);
        Radius.Start();
        await _web.StartAsync();
        _started = true;
        LogStarted(Node.Version, Node.Name);
    }

    // The container is given finished objects, so it disposes none of them.
    private void AddServices(IServiceCollection services) => AddChores(services)
        .AddSingleton<IConfigHistory>(_config!)
        .AddSingleton<IMacVendors>(_vendors!)
        .AddSingleton<ITransfers>(new Transfers())
        .AddSingleton<IStatusSource>(_profiler!)
        .AddSingleton<IStatusSource>(_reauthorizer!)
        .AddSingleton(_reauthorizer!)
        .AddSingleton<IStatusSource>(_dhcp!)
        .AddSingleton<IHostedService>(_dhcp!)
        .AddSingleton(_logs)
        .AddSingleton(_time)
        .AddSingleton(Node)
        .AddSingleton(Config)
        .AddSingleton(new ErsOptions
        {
            MaxConcurrentRequests = Settings.Get(Known.ErsMaxRequests),
            RequireCsrfToken = Settings.Get(Known.ErsCsrf),
            AnswerAsRelease2 = Settings.Get(Known.ErsAsRelease2),
        })
        .AddSingleton<IAuditLog>(_config!.Audit)
        .AddSingleton<IAuditHistory>(_config.Audit)
        .AddSingleton<ILocalNode>(new LocalNode(this, _time.GetUtcNow().UtcDateTime))
        .AddSingleton<IDirectoryTester>(new DirectoryTester(_time))
        .AddSingleton(_monitoring!.Tracker)
        .AddSingleton(_monitoring.Queries)
        .AddSingleton(_monitoring.Attempts)
        .AddSingleton(_monitoring.Summary)
        .AddSingleton(_policy!)
        .AddSingleton(new ServicePorts(
            Radius.AuthenticationEndPoints is [var authentication, ..] ? authentication.Port : Ports.Authentication,
            Radius.AccountingEndPoints is [var accounting, ..] ? accounting.Port : Ports.Accounting))
        .AddSingleton(Deployment)
        .AddSingleton<IStatusSource>(_membership!)
        .AddSingleton(_coaRoute!)
        .AddSingleton<IAttributeDecoder>(new AttributeDecoder())
        .AddSingleton<IServerCertificates>(_identities!)
        .AddSingleton<CertificateKeeper>()
        .AddHostedService(provider => provider.GetRequiredService<CertificateKeeper>())
        .AddSingleton<IStatusSource>(provider => provider.GetRequiredService<CertificateKeeper>())
        .AddSingleton<IStatusSource>(Radius)
        .AddSingleton<IStatusSource>(_coa!)
        .AddSingleton<IStatusSource>(_forwarder!)
        .AddSingleton<IStatusSource>(_directories!)
        .AddSingleton<IStatusSource>(_monitoring)
        .AddSingleton<IStatusSource>(_config.Audit)
        .AddSingleton<IStatusSource>(_config);

    private IServiceCollection AddChores(IServiceCollection services)
    {
        foreach (var chore in (Chore[])[new("profiler", _profiler!.WorkAsync, _time, _log),
            new("reauthorizer", _reauthorizer!.WorkAsync, _time, _log), new("forwarder", _forwarder!.WorkAsync, _time, _log)])
        {
            services.AddSingleton<IHostedService>(chore).AddSingleton<IStatusSource>(chore);
        }

        if (_time is SteadyClock clock)
        {
            services.AddSingleton<IStatusSource>(clock);
        }

        return _syslog is null
            ? services
            : services.AddSingleton<IHostedService>(_syslog).AddSingleton<IStatusSource>(_reports!);
    }

    [LoggerMessage(100, LogLevel.Information, "Limen {Version} started as {Node}")]
    private partial void LogStarted(string version, string node);

    [LoggerMessage(101, LogLevel.Information, "Limen stopped")]
    private partial void LogStopped();

    [LoggerMessage(102, LogLevel.Warning, "{Problem} Going on without that port.")]
    private partial void LogPortSkipped(string problem);
}
