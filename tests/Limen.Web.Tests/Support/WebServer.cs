using System.Collections.Concurrent;
using System.Net;
using System.Text;
using Limen.Access;
using Limen.Core.Administrators;
using Limen.Core.Attempts;
using Limen.Core.Audit;
using Limen.Core.Configuration;
using Limen.Core.Journal;
using Limen.Core.Operations;
using Limen.Core.Policy;
using Limen.Core.Sessions;
using Limen.Storage;
using Limen.Storage.Configuration;
using Limen.Storage.Monitoring;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace Limen.Web.Tests.Support;

/// <summary>
/// Kestrel on a loopback port over real storage. It stands in for the CoA sender, and for one part that reports health.
/// </summary>
public sealed class WebServer : ICoaSender, IDirectoryClient, IStatusSource, IAsyncDisposable
{
    public const string Password = "right password";
    public const string Legacy = "/ise/mnt/";
    public const string Modern = "/admin/API/mnt/";

    private static readonly Secret PasswordHash = AdminPassword.Hash(Password);

    private readonly DirectoryInfo _directory = Directory.CreateTempSubdirectory("limen-web-");
    private readonly MonitoringStore _store;
    private readonly WebApplication _app;

    private WebServer(IJournal? journal, Action<IServiceCollection>? customize)
    {
        var data = DataDirectory.Open(_directory.FullName);
        Config = ConfigStore.Open(data, RadiusVocabulary.Instance, Time, NullLogger.Instance);
        _store = MonitoringStore.Open(data, new(), Time, NullLogger.Instance);
        Tracker = journal is null ? _store.Tracker : new(journal, new(), Time);

        Policy = new(this, Time);
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        builder.Logging.AddProvider(Log);
        builder.Services.AddRoutingCore().AddLimenWeb()
            .AddSingleton<IConfigStore>(Config)
            .AddSingleton<IAuditLog>(Config.Audit)
            .AddSingleton(Tracker)
            .AddSingleton(Policy)
            .AddSingleton<Reauthorizer>()
            .AddSingleton(journal is null ? _store.Queries : new(Tracker, journal, Time))
            .AddSingleton<ICoaSender>(this)
            .AddSingleton<IAttributeDecoder>(new AttributeDecoder())
            .AddSingleton(new NodeInfo("nac1", "0.0.0"))
            .AddSingleton<IDeployment>(Deployment)
            .AddSingleton<TimeProvider>(Time)
            .AddSingleton<IStatusSource>(_store)
            .AddSingleton<IStatusSource>(this);
        customize?.Invoke(builder.Services);
        _app = builder.Build().MapLimenWeb();
    }

    public FakeTimeProvider Time { get; } = new(new DateTimeOffset(2026, 3, 1, 9, 15, 2, 359, TimeSpan.Zero));

    public ConfigStore Config { get; }

    public SessionTracker Tracker { get; }

    public PolicyEngine Policy { get; }

    public FakeDeployment Deployment { get; } = new();

    public WarningLog Log { get; } = new();

    public HttpClient Http { get; } = new(new SocketsHttpHandler
    {
        UseProxy = false,
        AllowAutoRedirect = false,
        Expect100ContinueTimeout = TimeSpan.FromMinutes(1),
    });

    public ConcurrentQueue<(string? Station, CoaAction Action)> Coas { get; } = [];

    public Func<CoaResult> DeviceAnswer { get; set; } = () => new(true, "ACK");

    public bool IsDeviceSilent { get; set; }

    public HealthCheck Check { get; set; } = new("radius", true, "listening");

    public Metric[] Figures { get; set; } = [];

    public static async Task<WebServer> StartAsync(IJournal? journal = null, Action<IServiceCollection>? customize = null)
    {
        var server = new WebServer(journal, customize);
        await server.PutAdminAsync("admin", admin => admin with { Roles = [Role.SuperAdmin] });
        await server._app.StartAsync();
        return server;
    }

    public static string Basic(string name, string password = Password, Encoding? encoding = null) =>
        $"Basic {Convert.ToBase64String((encoding ?? Encoding.UTF8).GetBytes($"{name}:{password}"))}";

    public Task PutAdminAsync(string name, Func<Administrator, Administrator> change) =>
        Config.ChangeAsync(Actor.Server, "admin set", edit =>
        edit.Put(change(edit.Config.All<Administrator>().Find(name) ?? new() { Name = name, PasswordHash = PasswordHash })));

    /// <summary>A request whose path goes out exactly as written. It logs in as admin unless a header says otherwise.</summary>
    public HttpRequestMessage Request(string method, string path, params (string Name, string? Value)[] headers)
    {
        var uri = new Uri(
            _app.Urls.Single() + path, new UriCreationOptions { DangerousDisablePathAndQueryCanonicalization = true });
        var request = new HttpRequestMessage(new(method), uri);
        foreach (var (name, value) in headers.Append(("Authorization", Basic("admin")))
            .DistinctBy(h => h.Item1).Where(h => h.Item2 is not null))
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        return request;
    }

    public Task<HttpResponseMessage> GetAsync(string path, params (string Name, string? Value)[] headers) =>
        Http.SendAsync(Request("GET", path, headers));

    public void Record(params JournalRecord[] records)
    {
        foreach (var record in records)
        {
            if (record is Attempt attempt)
            {
                Tracker.Record(attempt);
            }
            else
            {
                Assert.True(Tracker.TryRecord((AccountingRecord)record, () => { }));
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        Http.Dispose();
        await _app.DisposeAsync();
        _store.Dispose();
        Config.Dispose();
        _directory.Delete(recursive: true);
    }

    Task<CoaResult> ICoaSender.SendAsync(Session session, CoaAction action)
    {
        Coas.Enqueue((session.Connection.Station, action));
        return IsDeviceSilent ? new TaskCompletionSource<CoaResult>().Task : Task.FromResult(DeviceAnswer());
    }

    Task<DirectoryAnswer> IDirectoryClient.AskAsync(LdapDirectory directory, string userName, Secret? password) =>
        throw new NotSupportedException("This server has no directory.");

    IEnumerable<HealthCheck> IStatusSource.Health() => [Check];

    IEnumerable<Metric> IStatusSource.Metrics() => Figures;
}
