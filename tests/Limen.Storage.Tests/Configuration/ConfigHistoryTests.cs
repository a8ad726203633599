using Limen.Core;
using Limen.Core.Audit;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Core.Policy;
using Limen.Testing;

namespace Limen.Storage.Tests.Configuration;

public abstract class ConfigHistoryTests(Postgres? postgres) : IDisposable
{
    private readonly Installation _installation = new(postgres);

    public void Dispose()
    {
        _installation.Dispose();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public async Task The_past_has_the_former_policy_and_the_present_endpoints_in_every_process()
    {
        using var store = _installation.OpenConfig();
        using var other = _installation.OpenConfig();
        other.Follow();
        await store.ChangeAsync(Actor.Server, "add", edit => edit.Put(new DownloadableAcl { Name = "acl", Lines = ["one"] }));
        await store.ChangeAsync(Actor.Server, "edit", edit => edit.Put(Acl(edit.Config)! with { Lines = ["two"] }));
        await store.ChangeAsync(Actor.Server, "enrol", edit => edit.Put(new Endpoint { Mac = new(2) }));
        await store.ChangeAsync(Actor.Server, "delete", edit => edit.Delete(Acl(edit.Config)!));
        await Installation.Until(() => other.Current.PolicyRevision == 4);

        Assert.Equal(["delete", "edit", "add"], other.Revisions(3).Select(revision => revision.Action));
        Assert.Equal([null, "one", "two", null], Enumerable.Range(1, 4).Select(number => Acl(other.At(number))?.Lines[0]));
        Assert.Single(other.At(1).All<Endpoint>());
        Assert.Equal(2, other.At(2).PolicyRevision);
        Assert.Contains("holds 1 to 4", Assert.Throws<OperatorException>(() => store.At(5)).Message);
    }

    [Fact]
    public async Task A_rolled_back_acl_gets_a_version_that_no_switch_has_cached()
    {
        using var store = _installation.OpenConfig();
        await store.ChangeAsync(Actor.Server, "add", edit => edit.Put(new DownloadableAcl { Name = "acl", Lines = ["one"] }));
        await store.ChangeAsync(Actor.Server, "edit", edit => edit.Put(Acl(edit.Config)! with { Lines = ["two"] }));
        var (past, latest) = (store.At(2), Acl(store.Current)!.Version);

        await store.ChangeAsync(Actor.Server, "rollback", edit => edit.RollBackTo(past));

        Assert.Equal("one", Acl(store.Current)!.Lines[0]);
        Assert.True(Acl(store.Current)!.Version > latest);
    }

    [Fact]
    public async Task Only_the_latest_revisions_are_kept()
    {
        _installation.OpenConfig().Dispose();
        var skipAhead = $"INSERT INTO history VALUES ({ConfigHistory.MaxRevisions}, 0, '', '', '', '')";
        _installation.Meddle(_installation.Directory.ConfigDatabase, skipAhead).Dispose();
        using var store = _installation.OpenConfig();

        await store.ChangeAsync(Actor.Server, "add", edit => edit.Ensure<UserGroup>("Staff"));

        Assert.Equal([1001, 1000], store.Revisions(10).Select(revision => revision.Number));
        Assert.Throws<OperatorException>(() => store.At(1));
    }

    [Fact]
    public void A_rollback_never_restores_an_older_CRL()
    {
        var authority = new Core.Certificates.TrustedCertificate { Id = Guid.NewGuid(), Name = "CA", CrlDer = "older" };
        var edit = new ConfigEdit(ConfigSnapshot.Of([authority with { CrlDer = "newer" }]));

        edit.RollBackTo(ConfigSnapshot.Of([authority]));

        Assert.Empty(edit.Changes);
    }

    private static DownloadableAcl? Acl(ConfigSnapshot config) => config.All<DownloadableAcl>().Find("acl");

    public sealed class OnSqlite() : ConfigHistoryTests(null);

    [Collection(nameof(SharedPostgres))]
    public sealed class OnPostgres(SharedPostgres shared) : ConfigHistoryTests(shared.Server);
}
