using System.Collections.Concurrent;
using System.Net;
using Limen.Core.Administrators;
using Limen.Core.Audit;
using Limen.Core.Configuration;
using Microsoft.Extensions.Time.Testing;
using static Limen.Core.Administrators.AdminLoginStatus;

namespace Limen.Core.Tests.Administrators;

public sealed class AdminAuthenticatorTests : IDisposable
{
    private const string Right = "right password";

    private static readonly Administrator Admin =
        new() { Id = Guid.NewGuid(), Name = "admin", PasswordHash = new(Right), Roles = [Role.SuperAdmin] };

    private readonly FakeTimeProvider _time = new();
    private readonly Surroundings _world = new() { Current = ConfigSnapshot.Of([Admin]) };
    private readonly ManualResetEventSlim _hashMayFinish = new(true);
    private readonly AdminAuthenticator _authenticator;
    private int _hashes;
    private int _running;

    public AdminAuthenticatorTests() => _authenticator = new(_world, _world, _time) { SlowHash = Hash };

    public void Dispose()
    {
        _authenticator.Dispose();
        _hashMayFinish.Dispose();
    }

    [Fact]
    public async Task A_password_is_hashed_again_only_after_a_pause()
    {
        for (var i = 0; i < 5; i++)
        {
            Assert.Equal(Accepted, await Try(Right, "Admin"));
            _time.Advance(TimeSpan.FromMinutes(9));
        }

        Assert.Equal(1, _hashes);
        _time.Advance(TimeSpan.FromMinutes(1));
        Assert.Equal(Accepted, await Try(Right));
        Assert.Equal(2, _hashes);
    }

    [Fact]
    public async Task A_change_to_the_account_takes_effect_at_once()
    {
        Assert.Equal(Accepted, await Try(Right));
        Put(Admin with { Enabled = false });
        Assert.Equal(Refused, await Try(Right));
        Put(Admin with { PasswordHash = new("another") });
        Assert.Equal(Refused, await Try(Right));
        Assert.Equal(Accepted, await Try("another"));
        _world.Current = ConfigSnapshot.Empty;
        Assert.Equal(Refused, await Try("another"));
    }

    [Fact]
    public async Task A_password_that_changes_while_it_is_being_checked_is_refused()
    {
        _hashMayFinish.Reset();
        var login = Try(Right);
        Put(Admin with { PasswordHash = new("another") });
        _hashMayFinish.Set();
        Assert.Equal(Refused, await login);
    }

    [Fact]
    public async Task Five_wrong_passwords_lock_one_address_out_for_fifteen_minutes()
    {
        Assert.Equal(Accepted, await Try(Right));
        await Miss(5);
        Assert.Equal(LockedOut, await Try(Right, "ADMIN"));
        Assert.Equal(Accepted, await Try(Right, host: 2));
        _time.Advance(TimeSpan.FromMinutes(15) - TimeSpan.FromSeconds(1));
        Assert.Equal(LockedOut, await Try(Right));
        _time.Advance(TimeSpan.FromSeconds(1));
        Assert.Equal(Accepted, await Try(Right));
        var record = Assert.Single(_world.Audit);
        Assert.Equal((new Actor("admin", "192.0.2.1"), "locked out"), (record.Actor, record.Outcome));
    }

    [Fact]
    public async Task Unlocking_or_the_right_password_forgets_the_wrong_ones()
    {
        await Miss(5);
        Put(Admin with { UnlockedAt = _time.GetUtcNow().UtcDateTime });
        await Miss(4);
        Assert.Equal(Accepted, await Try(Right));
        await Miss(4);
        Assert.Equal(Accepted, await Try(Right));
    }

    [Fact]
    public async Task An_unknown_name_is_treated_like_a_known_one_and_never_audited()
    {
        await Miss(5, "mistyped password");
        Assert.Equal(LockedOut, await Try(Right, "mistyped password"));
        Assert.Equal(5, _hashes);
        Assert.DoesNotContain("mistyped", Assert.Single(_world.Audit).ToString(), StringComparison.OrdinalIgnoreCase);
    }

    [Fact]
    public async Task Identical_checks_share_one_hash_whatever_their_address()
    {
        _hashMayFinish.Reset();
        var logins = Enumerable.Range(0, 200).Select(i => Try(Right, host: i % 100)).ToList();
        _hashMayFinish.Set();
        Assert.All(await Task.WhenAll(logins), status => Assert.Equal(Accepted, status));
        Assert.Equal(1, _hashes);
    }

    [Fact]
    public async Task A_burst_gets_five_guesses_even_at_a_verified_password()
    {
        await Try(Right);
        _hashMayFinish.Reset();
        var logins = Enumerable.Range(0, 50).Select(i => Try(i == 30 ? Right : $"guess {i}")).ToList();
        _hashMayFinish.Set();
        var outcomes = await Task.WhenAll(logins);
        Assert.Equal((5, 45, 6), (outcomes.Count(s => s == Refused), outcomes.Count(s => s == LockedOut), _hashes));
    }

    [Fact]
    public async Task A_full_queue_delays_no_verified_client_and_makes_no_guess_free()
    {
        await Try(Right);
        _hashMayFinish.Reset();
        var storm = Enumerable.Range(0, AdminAuthenticator.MaxQueued).Select(i => Try("guess", $"name{i}", 10 + i)).ToList();
        Assert.Equal(Accepted, await Try(Right));
        for (var i = 0; i < 5; i++)
        {
            Assert.Equal(Busy, await Try($"guess {i}", host: 2));
        }

        Assert.Equal(LockedOut, await Try(Right, host: 2));
        _hashMayFinish.Set();
        Assert.All(await Task.WhenAll(storm), status => Assert.Equal(Refused, status));
    }

    [Fact]
    public async Task A_few_addresses_cannot_fill_the_queue()
    {
        _hashMayFinish.Reset();
        var storm = Enumerable.Range(0, 100).Select(i => Try("guess", $"name{i}", 10 + (i / 20))).ToList();
        var other = Try(Right, host: 2);
        _hashMayFinish.Set();
        Assert.Equal(Accepted, await other);
        Assert.Equal(AdminAuthenticator.MaxQueuedPerSource + 4, (await Task.WhenAll(storm)).Count(status => status == Refused));
    }

    [Fact]
    public void A_flood_of_names_evicts_single_misses_and_keeps_lockouts()
    {
        var wrong = new WrongPasswords(_time);
        var (locked, missed) = (new Caller("admin", IPAddress.Loopback), new Caller("user1", IPAddress.Loopback));
        Enumerable.Repeat(locked, 5).Append(missed).ToList().ForEach(caller => wrong.Add(caller, null));
        _time.Advance(TimeSpan.FromSeconds(1));
        for (var i = 0; i < WrongPasswords.MaxCallers; i++)
        {
            wrong.Add(new($"name{i}", IPAddress.Loopback), null);
        }

        Assert.Equal((5, 0), (wrong.Count(locked, null), wrong.Count(missed, null)));
    }

    private bool Hash(string password, Secret? stored)
    {
        Assert.Equal(1, Interlocked.Increment(ref _running));
        Interlocked.Increment(ref _hashes);
        Assert.True(_hashMayFinish.Wait(TimeSpan.FromMinutes(1)));
        Interlocked.Decrement(ref _running);
        return stored?.Reveal() == password;
    }

    private void Put(Administrator account) => _world.Current = _world.Current.With(account);

    private async Task<AdminLoginStatus> Try(string password, string name = "admin", int host = 1) =>
        (await _authenticator.AuthenticateAsync(name, password, new IPAddress([192, 0, 2, (byte)host]))).Status;

    private async Task Miss(int times, string name = "admin")
    {
        for (var i = 0; i < times; i++)
        {
            Assert.Equal(Refused, await Try("wrong", name));
        }
    }

    private sealed class Surroundings : IConfigStore, IAuditLog
    {
        public required ConfigSnapshot Current { get; set; }

        public ConcurrentQueue<AuditRecord> Audit { get; } = [];

        public void Record(AuditRecord record) => Audit.Enqueue(record);

        public Task<IReadOnlyList<Change>> ChangeAsync(Actor actor, string action, Action<ConfigEdit> change) =>
            throw new NotSupportedException();
    }
}
