using System.Net;
using System.Text;
using Limen.Core;
using Limen.Core.Audit;
using Limen.Core.Configuration;
using Limen.Core.Devices;
using Limen.Core.Identities;
using Limen.Testing;

namespace Limen.Storage.Tests.Configuration;

public abstract class ConfigStoreTests(Postgres? postgres) : IDisposable
{
    private static readonly Actor Operator = new("operator", "test");

    private readonly Installation _installation = new(postgres);

    public void Dispose()
    {
        _installation.Dispose();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public void A_page_of_the_audit_log_searches_a_bounded_stretch_and_the_next_misses_nothing()
    {
        using var store = _installation.OpenConfig();
        foreach (var action in Enumerable.Repeat("read", IAuditHistory.MaxSearched - 1).Prepend("rare 2").Prepend("rare 1"))
        {
            store.Audit.Record(new(_installation.Time.GetUtcNow().UtcDateTime, Operator, action, "", AuditRecord.Done));
        }

        var query = new AuditQuery { Most = 50, Text = "RARE" };
        var first = store.Audit.Page(query, null);
        var second = store.Audit.Page(query, first.Next);
        Assert.Equal("rare 2", Assert.Single(first.Records).Action);
        Assert.Equal("rare 1", Assert.Single(second.Records).Action);
        Assert.Null(second.Next);
    }

    [Fact]
    public async Task Everything_comes_back_and_no_secret_is_on_disk_in_clear()
    {
        ConfigSnapshot written;
        using (var store = _installation.OpenConfig())
        {
            await store.ChangeAsync(Operator, "add", edit =>
            {
                edit.Put(
                    new User
                    {
                        Name = "üser",
                        Password = new("Pass-wörd-1"),
                        Enabled = false,
                        GroupIds = [edit.Ensure<UserGroup>("Staff").Id]
                    });
                edit.Put(new Endpoint { Mac = new(0x02005E100001), Description = "line\nline" });
                edit.Put(
                    new NetworkDevice
                    {
                        Name = "switch1",
                        Networks = [IPNetwork.Parse("2001:db8::/32")],
                        SharedSecret = new("Shared-secret-1")
                    });
            });
            written = store.Current;
        }

        using var reopened = _installation.OpenConfig();
        Assert.All(EntityKind.All, kind => Assert.Equal(written.All(kind).Entities, reopened.Current.All(kind).Entities));
        var disk = await _installation.StoredTextAsync() + string.Concat(
            Directory.GetFiles(_installation.Directory.Path).Select(file => Encoding.UTF8.GetString(File.ReadAllBytes(file))));
        Assert.Contains("switch1", disk, StringComparison.Ordinal);
        Assert.DoesNotContain("Shared-secret-1", disk, StringComparison.Ordinal);
        Assert.DoesNotContain("Pass-w", disk, StringComparison.Ordinal);
    }

    [Fact]
    public void Any_text_can_be_audited_and_is_searched_as_it_stands()
    {
        using var store = _installation.OpenConfig();
        foreach (var target in new[] { "nul\0 half \ud800", "100%_!", "100abc" })
        {
            store.Audit.Record(new(_installation.Time.GetUtcNow().UtcDateTime, Operator, "read", target, AuditRecord.Done));
        }

        Assert.Equal(3, store.Audit.Latest(new() { Most = 9, Actor = Operator.Name }).Count);
        Assert.Equal("100%_!", Assert.Single(store.Audit.Latest(new() { Most = 9, Text = "0%_" })).Target);
    }

    [Fact]
    public async Task A_refused_change_leaves_nothing_behind()
    {
        using var store = _installation.OpenConfig();
        await Assert.ThrowsAsync<ConfigRefusedException>(() => store.ChangeAsync(Operator, "import", edit =>
        {
            edit.Put(new Endpoint { Mac = new(1) });
            edit.Put(new User { Name = "no-password" });
        }));
        using var other = _installation.OpenConfig();
        Assert.Empty(store.Current.All<Endpoint>().Concat(other.Current.All<Endpoint>()));
    }

    [Fact]
    public async Task Another_process_is_followed_and_validated_against()
    {
        using var server = _installation.OpenConfig();
        using var command = _installation.OpenConfig();
        await command.ChangeAsync(Operator, "add", edit => edit.Put(new Endpoint { Mac = new(1) }));
        await Assert.ThrowsAsync<ConfigRefusedException>(() =>
            server.ChangeAsync(Operator, "add", edit => edit.Put(new Endpoint { Mac = new(1) })));

        server.Follow();
        await command.ChangeAsync(Operator, "remove", edit => edit.Delete(edit.Config.FindEndpoint(new(1))!));
        await Installation.Until(() => server.Current.FindEndpoint(new(1)) is null);
        Assert.Equal(
            [("remove", "endpoint '00:00:00:00:00:01'"), ("add", "endpoint '00:00:00:00:00:01'")],
            server.Audit.Latest(new() { Most = 2 }).Select(record => (record.Action, record.Target)));
    }

    [Fact]
    public async Task Old_audit_records_of_reads_go_and_those_of_changes_stay()
    {
        using var store = _installation.OpenConfig();
        store.Audit.Retention = TimeSpan.FromDays(30);
        await store.ChangeAsync(Operator, "add", edit => edit.Put(new Endpoint { Mac = new(1) }));
        foreach (var action in new[] { "old read", "new read" })
        {
            _installation.Time.Advance(TimeSpan.FromDays(31));
            store.Audit.Record(new(_installation.Time.GetUtcNow().UtcDateTime, Operator, action, "", AuditRecord.Done));
        }

        Assert.Equal(
            ["new read", "add"], store.Audit.Latest(new() { Most = 9, Actor = "OPERATOR" }).Select(record => record.Action));
        Assert.Equal("add", store.Audit.Latest(new() { Most = 1, ChangesOnly = true })[0].Action);
    }

    [Theory]
    [InlineData(null, "is missing")]
    [InlineData("zz", "is damaged")]
    [InlineData("00112233445566778899aabbccddeeff00112233445566778899aabbccddeeff", "is not the key")]
    public void The_wrong_key_is_refused(string? key, string cause)
    {
        _installation.OpenConfig().Dispose();
        File.Delete(_installation.Directory.SealingKey);
        if (key is not null)
        {
            File.WriteAllText(_installation.Directory.SealingKey, key);
        }

        Assert.Contains(cause, Assert.Throws<OperatorException>(_installation.OpenConfig).Message);
    }

    [Fact]
    public async Task A_database_of_a_newer_release_is_refused_untouched()
    {
        _installation.OpenConfig().Dispose();
        var future = _installation.Either("PRAGMA user_version = 999", "UPDATE schema_version SET version = 999");
        _installation.Meddle(_installation.Directory.ConfigDatabase, future).Dispose();
        var before = await _installation.StoredTextAsync();
        Assert.Contains("newer release", Assert.ThrowsAny<OperatorException>(_installation.OpenConfig).Message);
        Assert.Equal(before, await _installation.StoredTextAsync());
    }

    public sealed class OnSqlite() : ConfigStoreTests(null);

    [Collection(nameof(SharedPostgres))]
    public sealed class OnPostgres(SharedPostgres shared) : ConfigStoreTests(shared.Server);
}
