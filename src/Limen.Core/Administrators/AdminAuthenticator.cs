using System.Net;
using Limen.Core.Audit;
using Limen.Core.Configuration;

namespace Limen.Core.Administrators;

/// <summary>How a check of an administrator's password ended.</summary>
public enum AdminLoginStatus
{
    Accepted,

    /// <summary>A wrong password, an unknown name or a disabled account. The caller is not told which.</summary>
    Refused,
    LockedOut,

    /// <summary>Too many passwords are waiting to be checked.</summary>
    Busy,
}

/// <summary>The outcome of a check, with the account as it is now if it was accepted.</summary>
public readonly record struct AdminLogin(AdminLoginStatus Status, Administrator? Administrator = null);

/// <summary>
/// Checks administrators' passwords on every request. A password that was verified lately costs a keyed hash. Any other is a
/// guess: it waits for the slow hash, which runs one at a time so that guessing can occupy one core at most.
/// </summary>
public sealed class AdminAuthenticator(IConfigStore config, IAuditLog audit, TimeProvider time) : IDisposable
{
    public const int MaxWrongPasswords = 5;
    public static readonly TimeSpan LockoutPeriod = TimeSpan.FromMinutes(15);

    /// <summary>About ten seconds of hashing; a client would give up on a longer wait.</summary>
    internal const int MaxQueued = 64;

    /// <summary>Once this many wait, an address gets one place only, so that a few addresses cannot shut out the rest.</summary>
    internal const int MaxQueuedPerSource = 16;

    private readonly Lock _gate = new();
    private readonly SemaphoreSlim _turn = new(1);
    private readonly VerifiedPasswords _verified = new(time);
    private readonly WrongPasswords _wrong = new(time);
    private readonly List<Guess> _queue = [];

    /// <summary>Raised when a lockout begins, with the account and the address.</summary>
    public event Action<Actor>? LockedOut;

    internal Func<string, Secret?, bool> SlowHash { get; init; } = VerifyOrPretend;

    public async ValueTask<AdminLogin> AuthenticateAsync(string name, string password, IPAddress source)
    {
        var caller = new Caller(name, source);
        var digest = _verified.Digest(password);
        while (true)
        {
            Guess? guess;
            lock (_gate)
            {
                var account = Find(caller);
                var wrong = _wrong.Count(caller, account);
                if (wrong >= MaxWrongPasswords)
                {
                    return new(AdminLoginStatus.LockedOut);
                }

                // Queued guesses count as wrong for now, or a burst could try any number against the verified password.
                guess = _queue.Count == 0 ? null : Awaited(caller, digest, MaxWrongPasswords - wrong);
                if (guess is null)
                {
                    var known = account is { Enabled: true } ? _verified.Matches(account, digest) : null;
                    if (known == true)
                    {
                        _wrong.Forget(caller);
                        return new(AdminLoginStatus.Accepted, account);
                    }

                    guess = Enqueue(caller, account, password, digest);
                    if (guess is null)
                    {
                        // Otherwise a full queue would make guesses free.
                        if (known == false)
                        {
                            CountWrong(caller, account);
                        }

                        return new(AdminLoginStatus.Busy);
                    }
                }
            }

            var isRight = await guess.IsRight;
            if (guess.Caller == caller && guess.Digest == digest
                && Find(caller) is var now && Equals(now?.PasswordHash, guess.Hash))
            {
                return isRight && now is { Enabled: true } ? new(AdminLoginStatus.Accepted, now) : new(AdminLoginStatus.Refused);
            }
        }
    }

    public void Dispose() => _turn.Dispose();

    // An unknown name costs the same work, so that timing does not tell which accounts exist.
    private static bool VerifyOrPretend(string password, Secret? hash)
    {
        if (hash is not null)
        {
            return AdminPassword.Verify(password, hash);
        }

        AdminPassword.Hash(password);
        return false;
    }

    private Administrator? Find(Caller caller) => config.Current.All<Administrator>().Find(caller.Name);

    /// <summary>The queued guess to wait for: the same one, or the caller's first if it has no tries to spare.</summary>
    private Guess? Awaited(Caller caller, UInt128 digest, int triesLeft)
    {
        var own = _queue.FindAll(guess => guess.Caller == caller);
        return _queue.Find(guess => guess.Caller.Name == caller.Name && guess.Digest == digest)
            ?? (own.Count >= triesLeft ? own[0] : null);
    }

    private Guess? Enqueue(Caller caller, Administrator? account, string password, UInt128 digest)
    {
        if (_queue.Count >= MaxQueued
            || (_queue.Count >= MaxQueuedPerSource && _queue.Exists(other => other.Caller.Source.Equals(caller.Source))))
        {
            return null;
        }

        var guess = new Guess(
            caller, digest, account?.PasswordHash, Task.Run(() => CheckAsync(caller, account, password, digest)));
        _queue.Add(guess);
        return guess;
    }

    private async Task<bool> CheckAsync(Caller caller, Administrator? account, string password, UInt128 digest)
    {
        var isRight = false;
        await _turn.WaitAsync();
        try
        {
            // On a thread of its own, since a small machine's pool has few and they serve the verified clients.
            var matches = await Task.Factory.StartNew(
                () => SlowHash(password, account?.PasswordHash),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default);
            return isRight = matches && account is { Enabled: true };
        }
        finally
        {
            lock (_gate)
            {
                _queue.RemoveAll(guess => guess.Caller == caller && guess.Digest == digest);
                if (isRight)
                {
                    _verified.Add(account!, digest);
                    _wrong.Forget(caller);
                }
                else
                {
                    CountWrong(caller, account);
                }
            }

            _turn.Release();
        }
    }

    private void CountWrong(Caller caller, Administrator? account)
    {
        if (_wrong.Add(caller, account) == MaxWrongPasswords)
        {
            // An unknown name is often a password typed in the wrong place.
            var actor = new Actor(account?.Name ?? "(unknown account)", caller.Source.ToString());
            audit.Record(new(time.GetUtcNow().UtcDateTime, actor, "login", actor.Name, "locked out"));
            LockedOut?.Invoke(actor);
        }
    }

    private sealed record Guess(Caller Caller, UInt128 Digest, Secret? Hash, Task<bool> IsRight);
}
