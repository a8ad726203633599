using System.Collections.Concurrent;
using System.Security.Cryptography;
using Limen.Core.Administrators;
using Limen.Core.Configuration;
using Microsoft.AspNetCore.Http;

namespace Limen.Web.Console.Shell;

/// <summary>One browser's time in the console.</summary>
internal sealed class SignIn(Administrator account, long now)
{
    public Guid AccountId { get; } = account.Id;

    /// <summary>A new password ends every sign-in made with the old one.</summary>
    public Secret? PasswordHash { get; } = account.PasswordHash;

    /// <summary>Every form carries this, which another site cannot know.</summary>
    public string FormToken { get; } = RandomNumberGenerator.GetHexString(32);

    public long Began { get; } = now;

    public long LastUsed { get; set; } = now;

    /// <summary>What to tell on the next page.</summary>
    public Notice? Notice { get; set; }
}

/// <summary>The browsers that are signed in. They are known in memory only, so a restart signs everyone out.</summary>
internal sealed class SignIns(IConfigStore config, TimeProvider time)
{
    public static readonly TimeSpan IdleLimit = TimeSpan.FromMinutes(30);

    private const string Cookie = "__Host-limen";
    private const int MaxPerAccount = 20;

    private static readonly TimeSpan Lifetime = TimeSpan.FromHours(12);

    // Lax lets a link in a ticket open its page. No GET changes anything, and every POST needs the form token.
    private static readonly CookieOptions Options =
        new() { Secure = true, HttpOnly = true, SameSite = SameSiteMode.Lax, Path = "/" };

    private readonly ConcurrentDictionary<string, SignIn> _all = new();

    public void Begin(HttpContext http, Administrator account)
    {
        var surplus = _all.Where(entry => entry.Value.AccountId == account.Id).OrderByDescending(entry => entry.Value.LastUsed)
            .Skip(MaxPerAccount - 1);
        foreach (var (old, _) in surplus.Concat(_all.Where(entry => AccountOf(entry.Value) is null)))
        {
            _all.TryRemove(old, out _);
        }

        var key = RandomNumberGenerator.GetHexString(64);
        _all[key] = new(account, time.GetTimestamp());
        http.Response.Cookies.Append(Cookie, key, Options);
    }

    /// <summary>
    /// The request's sign-in, with the account as it is now. A page that refreshes itself does not keep it alive.
    /// </summary>
    public (SignIn SignIn, Administrator Account)? Find(HttpContext http, bool isActivity)
    {
        if (!_all.TryGetValue(http.Request.Cookies[Cookie] ?? "", out var signIn) || AccountOf(signIn) is not { } account)
        {
            return null;
        }

        signIn.LastUsed = isActivity ? time.GetTimestamp() : signIn.LastUsed;
        return (signIn, account);
    }

    public void End(HttpContext http)
    {
        _all.TryRemove(http.Request.Cookies[Cookie] ?? "", out _);
        http.Response.Cookies.Delete(Cookie, Options);
    }

    private Administrator? AccountOf(SignIn signIn) =>
        time.GetElapsedTime(signIn.LastUsed) < IdleLimit && time.GetElapsedTime(signIn.Began) < Lifetime
        && config.Current.All<Administrator>().Find(signIn.AccountId) is { Enabled: true } account
        && Equals(account.PasswordHash, signIn.PasswordHash)
            ? account
            : null;
}
