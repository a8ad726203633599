using Limen.Core.Attempts;
using Limen.Core.Journal;
using Limen.Core.Sessions;
using Limen.Web.Tests.Ers;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace Limen.Web.Tests.Deployment;

/// <summary>Each test's first call must see a session that another node has stored, and this one has yet to read.</summary>
public sealed class SharedSessionTests : ErsTest
{
    [Theory]
    [InlineData("Session/ActiveCount", "<count>1</count>")]
    [InlineData("Session/ActiveList", "<server>nac3</server>")]
    [InlineData($"Session/MACAddress/{Records.Mac}", "<acs_server>nac3</acs_server>")]
    [InlineData($"Session/MACAddress/{Records.Mac}", "AcsSessionID=nac2/7/42")]
    [InlineData($"AcctStatus/MACAddress/{Records.Mac}/0", "<server>nac3</server>")]
    [InlineData($"CoA/Reauth/nac3/{Records.Mac}/0", "<results>true</results>")]
    public async Task The_Monitoring_API_shows_it_under_the_other_nodes_name(string call, string expected)
    {
        await ShareAsync();
        Assert.Contains(expected, (await GetAsync(WebServer.Modern + call, Xml)).Expect(200).Text);
    }

    [Theory]
    [InlineData("GET", $"/ise/eps/QuarantineByMAC_S/{Records.Mac}", 200)]
    [InlineData("GET", "/ise/eps/QuarantineByIP_S/198.51.100.23", 200)]
    [InlineData("PUT", "ancendpoint/apply", 204)]
    public async Task Quarantine_reaches_it(string method, string path, int status)
    {
        await ShareAsync();
        (await SendAsync(method, path, """{"ErsAncEndpoint":{"ipAddress":"198.51.100.23","policyName":"Quarantine"}}"""))
            .Expect(status);

        await UntilAsync(() => Task.FromResult(!Server.Coas.IsEmpty));
        Assert.Equal(Records.Mac, Assert.Single(Server.Coas).Station);
    }

    private static Connection Via(string node) => Records.Printer with { Nas = Records.Printer.Nas with { Node = node } };

    private Task ShareAsync()
    {
        var time = new FakeTimeProvider(Server.Time.GetUtcNow());
        var now = time.GetUtcNow().UtcDateTime;
        var journal = new LaggingJournal(
        [
            Records.Login(Via("nac2")) with { Id = JournalRecord.IdAt(now), At = now },
            Records.Accounting(Via("nac3")) with { Id = JournalRecord.IdAt(now) + 1, At = now },
        ]);
        var tracker = journal.Tracker = new(journal, new(), time) { SharedAs = "nac1" };
        return RestartAsync(services => services.AddSingleton(tracker).AddSingleton(new SessionQueries(tracker, journal, time)));
    }

    /// <summary>A shared journal whose records reach the sessions only when somebody waits for them.</summary>
    private sealed class LaggingJournal(JournalRecord[] stored) : IJournal
    {
        private bool _wasRead;

        public SessionTracker? Tracker { get; set; }

        public bool IsWritable => true;

        public void WaitForRoom() { }

        public void Append(JournalRecord record, Action? onDurable = null) => throw new NotSupportedException();

        public Task<bool> FlushAsync()
        {
            if (!Interlocked.Exchange(ref _wasRead, true))
            {
                Tracker!.Replay(stored);
            }

            return Task.FromResult(true);
        }

        public IEnumerable<JournalRecord> Find(HistoryKey key, DateTime since, long beforeId) => [];

        public IEnumerable<JournalRecord> Before(long id, DateTime since) => [];

        public JournalRecord? Find(long id) => Array.Find(stored, record => record.Id == id);
    }
}
