using System.Net;
using System.Text;
using Limen.Core.Attempts;
using Limen.Core.Audit;
using Limen.Core.Configuration;
using Limen.Core.Forwarding;
using Limen.Core.Operations;
using Limen.Forwarding;
using Limen.Storage;
using Limen.Storage.Configuration;
using Limen.Storage.Monitoring;
using Limen.Testing;
using Microsoft.Extensions.Logging.Abstractions;

namespace Limen.Tests.Forwarding;

/// <summary>Receivers as configuration, and their positions. No server runs, so only a test's own forwarder connects.</summary>
public sealed class ReceiverTests : IDisposable
{
    private const string Syslog = "tcp://127.0.0.1:10514", Hook = "https://localhost:10443/hook";

    private readonly Installation _limen = new();

    [Theory]
    [InlineData("tcp://HOST[:PORT]", "udp://127.0.0.1")]
    [InlineData("tcp://HOST[:PORT]", "127.0.0.1:514")]
    [InlineData("tcp://HOST[:PORT]", "tcp://127.0.0.1:0")]
    [InlineData("tcp://HOST[:PORT]", "tls://127.0.0.1/path")]
    [InlineData("must not hold a user name or a password", "https://me:Hidden-1@localhost/")]
    [InlineData("is not one of login,accounting,coa,audit", Syslog, "--events", "login,all")]
    [InlineData("only a webhook is signed", Syslog, "--new-secret")]
    [InlineData("24 to 64 bytes in Base64", Hook, "--secret", "Hidden-1")]
    [InlineData("24 to 64 bytes in Base64", Hook, "--secret", "whsec_c2hvcnQ=")]
    public async Task A_mistake_is_named_and_nothing_is_stored(string cause, params string[] words)
    {
        await _limen.RunAsync("forward", "add", "good", Syslog);
        var error = await _limen.RefusedAsync(["forward", "add", "bad", .. words]);

        Assert.Contains(cause, error, StringComparison.Ordinal);
        Assert.DoesNotContain("Hidden-1", error, StringComparison.Ordinal);
        Assert.DoesNotContain("bad", await _limen.RunAsync("forward", "list"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Secrets_are_sealed_and_a_receiver_outlasts_edits_and_a_rollback()
    {
        var secret = _limen.Input = Receiver.NewSigningSecret().Reveal();
        await _limen.RunAsync("forward", "add", "hook", $"{Hook}?token=Hidden-1", "--ask-secret");
        await _limen.RunAsync("forward", "set", "hook", "--events", "audit,Login");
        var shown = await _limen.RunAsync("forward", "show", "hook");
        Assert.Equal(
            $"url     {Hook}?…\nevents  login,audit\nca      (the system's)\nsecret  *******\nstate   nothing sent yet\n",
            shown);
        var seen = await _limen.RunAsync("config", "export") + await _limen.RunAsync("audit")
            + Encoding.Latin1.GetString(File.ReadAllBytes($"{_limen.Data}/config.db"));
        Assert.All([secret[6..], "Hidden-1"], text => Assert.DoesNotContain(text, seen, StringComparison.Ordinal));

        using var config = OpenConfig();
        await config.ChangeAsync(Actor.Server, "roll back", edit => edit.RollBackTo(config.At(1)));
        Assert.Equal(secret, config.Current.All<Receiver>().Single().SigningSecret!.Reveal());

        await _limen.RunAsync("forward", "remove", "hook");
        Assert.Empty(config.ReadProgress());
    }

    [Fact]
    public async Task The_test_command_says_whether_the_event_was_taken()
    {
        await using var webhook = await Webhook.StartAsync();
        await _limen.RunAsync("forward", "add", "hook", webhook.Url);
        var said = await _limen.RunAsync("forward", "test", "hook");
        Assert.Equal($"The receiver hook took the test event {webhook.Events.Single()["id"]}.\n", said);

        webhook.Status = 401;
        Assert.Equal(
            "The receiver hook did not take the test event: it answered HTTP 401.\n",
            await _limen.RefusedAsync("forward", "test", "hook"));
    }

    [Fact]
    public async Task A_long_backlog_arrives_once_and_in_order_from_a_restored_backup()
    {
        await using var webhook = await Webhook.StartAsync();
        await _limen.RunAsync("forward", "add", "hook", webhook.Url, "--events", "login");
        Record(["sent"]);
        await ForwardAsync(_limen, () => webhook.Events.Count == 1);
        string[] backlog = [.. Enumerable.Range(0, 5100).Select(number => $"user{number}")];
        Record(backlog);

        using var restored = new Installation();
        var file = Path.Combine(Path.GetDirectoryName(_limen.Data)!, "backup");
        await _limen.RunAsync("backup", file, "--passphrase", "A long passphrase 1");
        await restored.RunAsync("restore", file, "--passphrase", "A long passphrase 1");
        await ForwardAsync(restored, () => webhook.Posts.Last().Body.Contains(backlog[^1], StringComparison.Ordinal));

        Assert.Equal(backlog.Prepend("sent"), webhook.Events.Select(each => $"{each["data"]!["user"]}"));
        Assert.All(webhook.Posts, post => Assert.InRange(post.Body.Length, 1, 65_536));
    }

    [Fact]
    public async Task A_purge_past_a_position_is_reported_and_the_receiver_gets_the_rest()
    {
        await using var webhook = await Webhook.StartAsync();
        await _limen.RunAsync("forward", "add", "hook", webhook.Url, "--events", "login");
        Record(["sent"]);
        await ForwardAsync(_limen, () => webhook.Events.Count == 1);
        await PurgeAsync();
        Record(["kept"]);
        Assert.Equal(0, await ForwardAsync(_limen, () => webhook.Events.Count == 2));

        Record(["lost"]);
        await PurgeAsync();
        Record(["later"]);
        Assert.Equal(1, await ForwardAsync(_limen, () => webhook.Events.Count == 3));
        Assert.Equal(["sent", "kept", "later"], webhook.Events.Select(each => $"{each["data"]!["user"]}"));
        Assert.Contains(
            "the log was purged of unsent records", await _limen.RunAsync("forward", "list"), StringComparison.Ordinal);

        Task PurgeAsync() => Maintenance.RunAsync(DataDirectory.Open(_limen.Data), MaintenanceTask.Purge, TimeProvider.System);
    }

    [Fact]
    public async Task Audit_records_that_expire_unsent_are_reported_too()
    {
        await using var webhook = await Webhook.StartAsync();
        await _limen.RunAsync("forward", "add", "hook", webhook.Url, "--events", "audit");
        using (var config = OpenConfig())
        {
            config.Audit.Retention = TimeSpan.FromDays(1);
            config.Audit.Record(new(DateTime.UtcNow.AddDays(-2), Actor.Server, "old", "", AuditRecord.Done));
            config.Audit.Record(new(DateTime.UtcNow, Actor.Server, "new", "", AuditRecord.Done));
        }

        Assert.Equal(1, await ForwardAsync(_limen, () => webhook.Events.Count > 0));
        Assert.Equal(["forward add", "new"], webhook.Events.Select(each => $"{each["data"]!["action"]}"));
    }

    public void Dispose() => _limen.Dispose();

    /// <summary>Forwards until the events have arrived and are known to have, and returns the number of gaps.</summary>
    private static async Task<double> ForwardAsync(Installation limen, Func<bool> hasArrived)
    {
        var (directory, time) = (DataDirectory.Open(limen.Data), TimeProvider.System);
        using var config = ConfigStore.Open(directory, null, time, NullLogger.Instance);
        var node = new LoneNode(new("node1", "localhost", "127.0.0.1", "1", Personas.All), time);
        await using var forwarder = new Forwarder(directory, config, node, time, NullLogger.Instance);
        await forwarder.WorkAsync();
        await Eventually.TrueAsync("the events", () =>
            hasArrived() && forwarder.Health().Single().Detail.StartsWith("last delivery", StringComparison.Ordinal));
        return forwarder.Metrics().Single(metric => metric.Name == "limen_forward_gaps_total").Value;
    }

    private ConfigStore OpenConfig() =>
        ConfigStore.Open(DataDirectory.Open(_limen.Data), null, TimeProvider.System, NullLogger.Instance);

    private void Record(string[] users)
    {
        using var store = MonitoringStore.Open(DataDirectory.Open(_limen.Data), new(), TimeProvider.System, NullLogger.Instance);
        foreach (var user in users)
        {
            store.Tracker.Record(new Attempt
            {
                Connection = new() { Nas = new() { Source = IPAddress.Loopback } },
                UserName = user,
                Verdict = new() { Outcome = Core.Attempts.Outcome.Rejected, Failure = Step.WrongPassword },
            });
        }
    }
}
