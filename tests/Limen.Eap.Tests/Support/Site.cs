using System.Collections.Concurrent;
using System.Net;
using Limen.Access;
using Limen.Access.Coa;
using Limen.Core.Attempts;
using Limen.Core.Audit;
using Limen.Core.Certificates;
using Limen.Core.Configuration;
using Limen.Core.Devices;
using Limen.Core.Identities;
using Limen.Core.Journal;
using Limen.Core.Policy;
using Limen.Core.Profiling;
using Limen.Core.Sessions;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace Limen.Eap.Tests.Support;

/// <summary>
/// The real RADIUS service and policy on a loopback port, with a clock that the test moves and storage in memory.
/// </summary>
internal sealed class Site : IConfigStore, IJournal, IServerCertificates, IDirectoryClient, IMacVendors, IDisposable
{
    public const string Secret = "site-shared-secret";
    public const string Password = "Right-pass-1";
    public const string Printer = "02:00:5E:10:00:01";

    private readonly RadiusService _radius;
    private readonly CoaSender _coa;

    public Site()
    {
        Change(edit =>
        {
            BuiltIns.All.ToList().ForEach(entity => edit.Put(entity));
            edit.Put(new User { Name = "user1", Password = new(Password) });
            edit.Put(new Endpoint { Mac = MacAddress.Parse(Printer), GroupId = edit.Ensure<EndpointGroup>("Printers").Id });
            edit.Put(
                new NetworkDevice { Name = "switch1", Networks = [IPNetwork.Parse("127.0.0.0/24")], SharedSecret = new(Secret) });
            edit.Put(TrustedCertificate.For(Authority.Certificate, edit.Config));
        });
        RadiusPort[] anyPort = [new(new(IPAddress.Loopback, 0))];
        var options =
            new AccessOptions { Authentication = anyPort, Accounting = anyPort, NodeName = "node", Certificates = this };
        var sessions = new SessionTracker(this, new(), Time);
        _coa = new(this, sessions, Time, NullLogger.Instance);
        var reauthorizer = new Reauthorizer(this, sessions, new(sessions, this, Time), _coa, Time);
        var profiler = new Profiler(this, this, new(), Time);
        _radius = new(options, this, new(this, Time), sessions, profiler, reauthorizer, Time, NullLogger.Instance);
        _radius.Start();
    }

    public static TestAuthority Authority { get; } = new("Site CA");

    public static ServerIdentity Identity { get; } =
        new(Authority.Issue("radius", purpose: TestAuthority.ServerAuthentication), []);

    public FakeTimeProvider Time { get; } = new(DateTimeOffset.UtcNow);

    public ConfigSnapshot Current { get; private set; } = ConfigSnapshot.Of([], RadiusVocabulary.Instance);

    public ConcurrentQueue<Attempt> Attempts { get; } = [];

    public Verdict Last => Attempts.Last().Verdict;

    public IPEndPoint Port => _radius.AuthenticationEndPoints[0];

    public double OpenConversations => Metric("limen_eap_conversations");

    bool IJournal.IsWritable => true;

    public double Metric(string name) => _radius.Metrics().Single(metric => metric.Name == name).Value;

    public IReadOnlyList<Change> Change(Action<ConfigEdit> change)
    {
        var edit = new ConfigEdit(Current, Time.GetUtcNow().UtcDateTime);
        change(edit);
        Assert.Empty(edit.Validate());
        Current = edit.Config.Prepare();
        return edit.Changes;
    }

    public void ChangeUser(Func<User, User> change) => Change(edit => edit.Put(change(edit.Config.All<User>().Find("user1")!)));

    public void ChangeProtocols(Func<AllowedProtocols, AllowedProtocols> change) =>
        Change(edit => edit.Put(change(edit.Config.All<AllowedProtocols>().Find(AllowedProtocols.DefaultId)!)));

    public void Dispose()
    {
        _radius.Dispose();
        _coa.Dispose();
    }

    Task<IReadOnlyList<Change>> IConfigStore.ChangeAsync(Actor actor, string action, Action<ConfigEdit> change) =>
        Task.FromResult(Change(change));

    ServerIdentity IServerCertificates.Current(CertificateUse use) => Identity;

    Task<DirectoryAnswer> IDirectoryClient.AskAsync(LdapDirectory directory, string userName, Secret? password) =>
        throw new InvalidOperationException("The site has no directory.");

    void IJournal.Append(JournalRecord record, Action? onDurable)
    {
        if (record is Attempt attempt)
        {
            Attempts.Enqueue(attempt);
        }
    }

    string? IMacVendors.Find(MacAddress mac) => null;

    void IJournal.WaitForRoom() { }

    Task<bool> IJournal.FlushAsync() => Task.FromResult(true);

    IEnumerable<JournalRecord> IJournal.Find(HistoryKey key, DateTime since, long beforeId) => [];

    IEnumerable<JournalRecord> IJournal.Before(long beforeId, DateTime since) => [];

    JournalRecord? IJournal.Find(long id) => null;
}
