using System.Collections.Concurrent;
using System.IO.Pipelines;
using Limen.Core.Administrators;
using Limen.Web.Ers;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Limen.Web.Tests.Ers;

public sealed class GateTests : ErsTest
{
    private const string Group = """{"EndPointGroup":{"name":"Printers"}}""";

    [Fact]
    public async Task WhileItIsOffTheRefusalSaysHowToSwitchItOn()
    {
        await ChangeAsync(edit => edit.Put(edit.Config.Settings with { ErsEnabled = false }));
        (await GetAsync("endpoint")).Expect(403, "limen ers enable");
        (await GetAsync("endpoint", null, ("Authorization", null))).Expect(403, "limen ers enable");
    }

    [Fact]
    public async Task WithoutALoginEveryPathIsAnEmpty401()
    {
        foreach (var (path, login) in new[] { ("endpoint", null), ("nothing", null),
            ("endpoint", WebServer.Basic("admin", "wrong")) })
        {
            var reply = await GetAsync(path, "text/html", ("Authorization", login));
            Assert.Equal((401, ""), (reply.Status, reply.Text));
            Assert.StartsWith("Basic", reply.Header("WWW-Authenticate"));
        }
    }

    [Theory]
    [InlineData(Role.MntAdmin, 403, 403, 403)]
    [InlineData(Role.ErsOperator, 200, 403, 403)]
    [InlineData(Role.ErsAdmin, 200, 201, 403)]
    [InlineData(Role.SuperAdmin, 200, 201, 201)]
    public async Task RolesDecideWhoReadsAndWrites(Role role, int read, int write, int writeAdministrator)
    {
        const string Admin = """{"AdminUser":{"name":"second","password":"Example-pass-1","adminGroups":"Super Admin"}}""";
        var login = await LoginAsync(role);
        (await GetAsync("endpoint", Json, login)).Expect(read);
        (await SendAsync("POST", "endpointgroup", Group, Json, login)).Expect(write);
        (await SendAsync("POST", "adminuser", Admin, Json, login)).Expect(writeAdministrator);
        (await GetAsync("endpoint", Json, login, ("Sec-Fetch-Site", "cross-site"))).Expect(403);
    }

    [Fact]
    public async Task ARequestOverTheLimitIsToldToRetry()
    {
        await RestartAsync(services => services.AddSingleton(new ErsOptions { MaxConcurrentRequests = 1 }));

        // The client reads its body only once the server has asked for it, and so has admitted the request.
        var body = new Pipe(new(pauseWriterThreshold: 1, resumeWriterThreshold: 1));
        var slow = SendContentAsync(
            "POST", "endpointgroup", new StreamContent(body.Reader.AsStream()), Json, ("Expect", "100-continue"));
        await body.Writer.WriteAsync(" "u8.ToArray());
        Assert.Equal("1", (await GetAsync("endpoint")).Expect(429, "At most 1").Header("Retry-After"));

        await body.Writer.WriteAsync(System.Text.Encoding.UTF8.GetBytes(Group));
        await body.Writer.CompleteAsync();
        (await slow).Expect(201);
        await UntilAsync(async () => (await GetAsync("endpoint")).Status == 200);
    }

    [Fact]
    public async Task ACsrfTokenIsAlwaysGivenAndNeededOnlyIfSet()
    {
        const string Header = "X-CSRF-Token";
        Assert.NotNull((await GetAsync("deploymentinfo/versioninfo", Json, (Header, "fetch"))).Expect(200).Header(Header));

        await RestartAsync(services => services.AddSingleton(new ErsOptions { RequireCsrfToken = true }));
        var token = (await GetAsync("endpoint/versioninfo", Json, (Header, "Fetch"))).Header(Header);
        (await SendAsync("POST", "endpointgroup", Group)).Expect(403, "CSRF");
        (await SendAsync("POST", "endpointgroup", Group, Json, (Header, "fetch"))).Expect(403, "CSRF");
        (await SendAsync("POST", "endpointgroup", Group, Json, (Header, token), await LoginAsync(Role.ErsAdmin)))
            .Expect(403, "CSRF");
        (await SendAsync("POST", "endpointgroup", Group, Json, (Header, token))).Expect(201);
    }

    [Fact]
    public async Task EveryOperationHasOneAuditRecordAndOneDebugLine()
    {
        var log = new DebugLog();
        await RestartAsync(
            services => services.AddLogging(logging => logging.AddProvider(log).AddFilter("Limen.Web.Ers", LogLevel.Debug)));
        await CreateAsync("endpointgroup", Group);
        await SendAsync("POST", "endpointgroup", Group);
        await GetAsync("endpointgroup?filter=name.EQ.private");
        await GetAsync("op/systemconfig/iseversion", Json, ("Authorization", null));
        await UntilAsync(() => Task.FromResult(log.Lines.Count == 4));

        Assert.Equal(
            [
                "(not logged in) GET-iseversion-server /ers/config/op/systemconfig/iseversion refused: 401 Security exception",
                "admin GET-getAll-endpointgroup /ers/config/endpointgroup done",
                "admin POST-create-endpointgroup /ers/config/endpointgroup refused: 400 CRUD operation exception",
                "admin POST-create-endpointgroup endpoint group 'Printers' done",
            ],
            Server.Config.Audit.Latest(new() { Most = 100 }).Where(record => record.Actor.Source == "127.0.0.1")
                .Select(record => $"{record.Actor.Name} {record.Action} {record.Target} {record.Outcome}")
                    .Order(StringComparer.Ordinal));
        Assert.Contains(log.Lines,
            line => line.StartsWith("GET-getAll-endpointgroup /ers/config/endpointgroup by admin", StringComparison.Ordinal));
    }

    private sealed class DebugLog : ILoggerProvider, ILogger
    {
        public ConcurrentQueue<string> Lines { get; } = [];

        public ILogger CreateLogger(string categoryName) => this;

        public IDisposable? BeginScope<TState>(TState state) where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
        {
            if (logLevel == LogLevel.Debug)
            {
                Lines.Enqueue(formatter(state, exception));
            }
        }

        public void Dispose() { }
    }
}
