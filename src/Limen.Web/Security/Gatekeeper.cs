using System.Net;
using Limen.Core.Administrators;
using Limen.Core.Audit;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace Limen.Web.Security;

/// <summary>Who is calling, or else the status and the sentence with which each API refuses in its own format.</summary>
internal readonly record struct Admission(Actor? Actor, int Status = StatusCodes.Status200OK, string Reason = "");

/// <summary>Decides whether a request may use an API.</summary>
internal sealed partial class Gatekeeper
{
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
        if (BrowserRules.IsCrossSite(context.Request))
        {
            return new(null, StatusCodes.Status403Forbidden, "A page on another site may not call this API.");
        }

        if (BasicCredentials.Parse(context.Request.Headers.Authorization) is not var (name, password))
        {
            return Challenge(context, "Log in as an administrator with HTTP Basic authentication.");
        }

        var source = context.Connection.RemoteIpAddress ?? IPAddress.None;
        source = source.IsIPv4MappedToIPv6 ? source.MapToIPv4() : source;
        var login = await _authenticator.AuthenticateAsync(name, password, source);
        switch (login)
        {
            case { Administrator: { } admin } when admin.Holds(roles):
                return new(new Actor(admin.Name, source.ToString()));
            case { Administrator: not null }:
                return Challenge(
                    context, $"This call needs one of these roles: {string.Join(", ", roles.Select(r => r.Name()))}.");
            case { Status: AdminLoginStatus.LockedOut }:
                return Challenge(
                    context,
                    $"After {AdminAuthenticator.MaxWrongPasswords} wrong passwords this account is locked for your address. "
                    + $"Wait {AdminAuthenticator.LockoutPeriod.TotalMinutes} minutes, or run 'limen admin unlock'.");
            case { Status: AdminLoginStatus.Busy }:
                context.Response.Headers.RetryAfter = "5";
                return new(
                    null, StatusCodes.Status503ServiceUnavailable, "Too many passwords are waiting to be checked. Try again.");
            default:
                return Challenge(context, "The name or the password is wrong, or the account is disabled.");
        }
    }

    private static Admission Challenge(HttpContext context, string reason)
    {
        context.Response.Headers.WWWAuthenticate = "Basic realm=\"Limen\", charset=\"UTF-8\"";
        return new(null, StatusCodes.Status401Unauthorized, reason);
    }

    [LoggerMessage(4001, LogLevel.Warning, "Too many wrong passwords: {Account} is locked for {Source} for {Minutes} minutes")]
    private static partial void LogLockout(ILogger log, string account, string source, double minutes);
}
