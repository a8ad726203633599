using System.Net;
using Limen.Core.Administrators;
using Limen.Core.Audit;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace Limen.Web.Security;

/// <summary>Who is calling, or else the status and the sentence with which each API refuses in its own format.</summary>
internal readonly record struct Admission(Actor? Actor, int Status = StatusCodes.Status200OK, string Reason = "")
{
    public Administrator? Account { get; init; }
}

/// <summary>Decides whether a request may use an API.</summary>
internal sealed partial class Gatekeeper
{
    /// <summary>Holds back a refusal that cost no hash, or a client that repeats it would take a second core.</summary>
    private static readonly TimeSpan RefusalDelay = TimeSpan.FromMilliseconds(250);

    private readonly AdminAuthenticator _authenticator;

    public Gatekeeper(AdminAuthenticator authenticator, ILogger<Gatekeeper> log)
    {
        _authenticator = authenticator;
        authenticator.LockedOut += actor =>
            LogLockout(log, actor.Name, actor.Source, AdminAuthenticator.LockoutPeriod.TotalMinutes);
    }

    /// <summary>
    /// Admits an administrator who holds one of the roles. A refusal's headers are set here, its body by the caller.
    /// </summary>
    public async ValueTask<Admission> AdmitAsync(HttpContext context, Role[] roles)
    {
        var admission = await IdentifyAsync(context);
        return admission.Account?.Holds(roles) == false ? Challenge(context, NeedsRole(roles)) : admission;
    }

    /// <summary>Admits any administrator, for an API that judges roles itself.</summary>
    public async ValueTask<Admission> IdentifyAsync(HttpContext context)
    {
        if (BrowserRules.IsCrossSite(context.Request))
        {
            return new(null, StatusCodes.Status403Forbidden, "A page on another site may not call this API.");
        }

        if (BasicCredentials.Parse(context.Request.Headers.Authorization) is not var (name, password))
        {
            return Challenge(context, "Log in as an administrator with HTTP Basic authentication.");
        }

        var source = Source(context);
        var login = await _authenticator.AuthenticateAsync(name, password, source);
        if (login.Administrator is { } admin)
        {
            return new(new Actor(admin.Name, source.ToString())) { Account = admin };
        }

        if (login.Status is AdminLoginStatus.Busy or AdminLoginStatus.LockedOut)
        {
            await Task.Delay(RefusalDelay);
        }

        if (login.Status == AdminLoginStatus.Busy)
        {
            context.Response.Headers.RetryAfter = "5";
            return new(null, StatusCodes.Status503ServiceUnavailable, Explain(login.Status));
        }

        return Challenge(context, Explain(login.Status));
    }

    public static string Explain(AdminLoginStatus refusal) => refusal switch
    {
        AdminLoginStatus.LockedOut =>
            $"After {AdminAuthenticator.MaxWrongPasswords} wrong passwords this account is locked for your address. "
            + $"Wait {AdminAuthenticator.LockoutPeriod.TotalMinutes} minutes, or run 'limen admin unlock'.",
        AdminLoginStatus.Busy => "Too many passwords are waiting to be checked. Try again.",
        _ => "The name or the password is wrong, or the account is disabled.",
    };

    public static string NeedsRole(Role[] roles) =>
        $"This call needs one of these roles: {string.Join(", ", roles.Select(role => role.Name()))}.";

    /// <summary>How the audit log names a caller who was not admitted.</summary>
    public static Actor Stranger(HttpContext context) => new("(not logged in)", Source(context).ToString());

    public static IPAddress Source(HttpContext context) => (context.Connection.RemoteIpAddress ?? IPAddress.None) switch
    {
        { IsIPv4MappedToIPv6: true } mapped => mapped.MapToIPv4(),
        var address => address,
    };

    private static Admission Challenge(HttpContext context, string reason)
    {
        context.Response.Headers.WWWAuthenticate = "Basic realm=\"Limen\", charset=\"UTF-8\"";
        return new(null, StatusCodes.Status401Unauthorized, reason);
    }

    [LoggerMessage(4001, LogLevel.Warning, "Too many wrong passwords: {Account} is locked for {Source} for {Minutes} minutes")]
    private static partial void LogLockout(ILogger log, string account, string source, double minutes);
}
