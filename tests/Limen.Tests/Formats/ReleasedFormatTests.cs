using System.Collections;
using System.Formats.Tar;
using System.Globalization;
using System.IO.Compression;
using System.Net;
using System.Text.Json.Nodes;
using Limen.Access;
using Limen.Commands;
using Limen.Core.Administrators;
using Limen.Core.Attempts;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Journal;
using Limen.Core.Policy;
using Limen.Core.Sessions;
using Limen.Hosting;
using Limen.Storage;
using Limen.Storage.Configuration;
using Limen.Storage.Monitoring;
using Limen.Testing;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace Limen.Tests.Formats;

/// <summary>Opens what release 0.1.0 wrote. See the README beside this file before changing anything here.</summary>
public sealed class ReleasedFormatTests : IDisposable
{
    private readonly Installation _limen = new();
    private readonly FakeTimeProvider _time = new(new(2026, 12, 21, 18, 20, 0, TimeSpan.Zero));
    private readonly JsonNode _expected;

    public ReleasedFormatTests()
    {
        var archive = $"{ArchitectureTests.Root}/tests/Limen.Tests/Formats/0.1.0.tar.gz";
        var root = Path.GetDirectoryName(_limen.Data)!;
        using var tar = new GZipStream(File.OpenRead(archive), CompressionMode.Decompress);
        TarFile.ExtractToDirectory(tar, root, overwriteFiles: false);
        _expected = JsonNode.Parse(File.ReadAllText(Path.Combine(root, "expected.json")))!;
    }

    [Fact]
    public void Every_object_its_secrets_the_history_and_the_audit_log_read_as_they_were_written()
    {
        using var store =
            ConfigStore.Open(DataDirectory.Open(_limen.Data), RadiusVocabulary.Instance, _time, NullLogger.Instance);
        var config = store.Current;
        Assert.Equal(30, _expected["objects"]!.AsObject().Count);
        foreach (var (kind, objects) in _expected["objects"]!.AsObject())
        {
            Assert.All(objects!.AsArray(), each => AssertHolds(each, config.Find(Guid.Parse($"{each!["Id"]}")), kind));
        }

        // A later release may add to both, as it does when it brings new built-in objects.
        var (revisions, audit) = (_expected["revisions"]!.AsArray(), _expected["audit"]!.AsArray());
        AssertHolds(revisions, store.Revisions(100).Reverse().Take(revisions.Count), "revisions");
        AssertHolds(audit, store.Audit.Latest(new() { Most = 100 }).Reverse().Take(audit.Count), "audit");
        Assert.Equal(["Default"], store.At(2).All<PolicySet>().Select(set => set.Name));
        Assert.Equal("Test-password-1", config.All<User>().Find("user1")!.Password!.Reveal());
        Assert.True(AdminPassword.Verify("Test-admin-password-1", config.All<Administrator>().Find("admin")!.PasswordHash!));
        Assert.Equal(
            "scanner", PostureToken.Find(config, "limen_eee005707190aced000a0c7be9a7fc9c3f568b5007b2d87f89a9be9e02f8aeee")?.Name);
    }

    [Fact]
    public void The_journal_the_sessions_and_the_index_read_as_they_were_written()
    {
        using var store = MonitoringStore.Open(DataDirectory.Open(_limen.Data), new(), _time, NullLogger.Instance);
        AssertHolds(_expected["sessions"], store.Tracker.Checkpoint().Sessions.OrderBy(session => session.Id), "sessions");
        Assert.Equal(["02:00:00:00:00:01", "user1", "user5"], store.Tracker.Live().Select(session => session.UserName).Order());
        Assert.Equal(7, store.Summary.Tallies(DateTime.UnixEpoch).Sum(tally => tally.Count));

        Assert.Equal(
            [null, Step.WrongPassword], About(Topic.Attempt, LookupKey.User("user1")).Select(r => ((Attempt)r).Verdict.Failure));
        Assert.Equal(
            "02:00:00:00:00:03", ((Attempt)About(Topic.Attempt, LookupKey.Reason(Step.UnknownIdentity)).Single()).UserName);
        Assert.Equal(EndCause.Stopped, Ended("02:00:00:00:00:02"));
        Assert.Equal(EndCause.Deleted, Ended("02:00:00:00:00:06"));
        Assert.Equal(18, _expected["journal"]!.AsArray().Count);
        AssertHolds(_expected["journal"], store.Journal.Before(long.MaxValue, DateTime.UnixEpoch).Reverse(), "journal");

        IEnumerable<JournalRecord> About(Topic topic, LookupKey key) => store.Attempts.About(new(topic, key), DateTime.UnixEpoch);

        EndCause? Ended(string mac) =>
            ((SessionEnded)About(Topic.EndedSession, LookupKey.Station(mac)).Single()).Session.End?.Cause;
    }

    [Fact]
    public async Task A_server_starts_on_it_with_the_same_certificates_and_lets_its_user_in()
    {
        var authority = File.ReadAllText($"{_limen.Data}/certs/ca.pem");
        var terminal = _limen.Terminal(TextWriter.Null, TextWriter.Null);
        var parsed =
            CommandLine.Build().Parse(["serve", "--data", _limen.Data, "--bind", "127.0.0.1", .. Installation.FreePorts]);
        await using var server = await Server.StartAsync(SettingFlags.Resolve(parsed, terminal), terminal, _time);
        RadiusPorts ports = new(server.Radius.AuthenticationEndPoints[0], server.Radius.AccountingEndPoints[0]);

        var reply = await new Radclient(ports, IPAddress.Loopback, "test-secret-2")
            .AuthenticateAsync("User-Name = user1", "User-Password = Test-password-1");

        Assert.Equal(("Access-Accept", "node1"), (reply.Type, server.Node.Name));
        Assert.Equal(authority, File.ReadAllText(server.Certificates.Authority.CertificatePath));
    }

    public void Dispose() => _limen.Dispose();

    // Only the properties that the release knew are compared, so that later ones can be added.
    private static void AssertHolds(JsonNode? expected, object? actual, string path)
    {
        switch (expected, actual)
        {
            case (JsonObject fields, not null):
                foreach (var (name, value) in fields)
                {
                    var property = actual.GetType().GetProperty(name);
                    Assert.True(property is not null, $"{path} has no {name}");
                    AssertHolds(value, property.GetValue(actual), $"{path}.{name}");
                }

                break;
            case (JsonArray items, IEnumerable sequence):
                List<object?> found = [.. sequence.Cast<object?>()];
                Assert.Equal((path, items.Count), (path, found.Count));
                Assert.All(found, (item, index) => AssertHolds(items[index], item, $"{path}[{index}]"));
                break;
            default:
                Assert.Equal((path, expected?.ToString()), (path, Text(actual)));
                break;
        }
    }

    private static string? Text(object? value) => value switch
    {
        null => null,
        Secret secret => secret.Reveal(),
        ReadOnlyMemory<byte> bytes => Convert.ToHexString(bytes.Span),
        DateTime or DateOnly => ((IFormattable)value).ToString("O", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };
}
