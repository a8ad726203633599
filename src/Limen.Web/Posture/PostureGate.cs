using System.Text.Json.Nodes;
using Limen.Core.Administrators;
using Limen.Core.Audit;
using Limen.Core.Configuration;
using Limen.Core.Operations;
using Limen.Web.Ers;
using Limen.Web.Operations;
using Limen.Web.PolicyApi;
using Limen.Web.Security;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace Limen.Web.Posture;

/// <summary>Who may make a posture call.</summary>
internal enum Audience
{
    Administrators,

    /// <summary>An administrator who may write, or a Bearer token.</summary>
    Reporters,

    /// <summary>Also a token as the password of Basic authentication, for a sender that can be given only a URL.</summary>
    Webhooks,
}

/// <summary>An admitted caller, with the token that admitted it, if any.</summary>
internal sealed record Caller(Actor Actor, PostureToken? Token = null);

/// <summary>Admits posture calls, whether or not ERS is on, and turns their failures into answers and audit records.</summary>
internal sealed partial class PostureGate(
    Gatekeeper gatekeeper, IConfigStore config, IAuditLog audit, MetricsEndpoint metrics, TimeProvider time,
    ILogger<PostureGate> log)
{
    /// <summary>Each holds a body in memory while it waits for its turn to write.</summary>
    private const int MaxConcurrent = 100;

    private const string Bearer = "Bearer ";

    /// <summary>A fleet with a revoked token is refused all day.</summary>
    private readonly Ration<string> _refusals = new(time, TimeSpan.FromMinutes(1), keys: 20, perKey: 30);

    private int _running;

    public static ErsException UnknownToken => new(
        ErsError.Forbidden with { Status = StatusCodes.Status401Unauthorized }, "The token is wrong, or it was removed.");

    public RequestDelegate Serving(string operation, Audience audience, Func<HttpContext, Caller, Task<JsonNode>> serve) =>
        async http =>
        {
            metrics.CountRequest("posture", http.Response);
            Caller? caller = null;
            try
            {
                (caller, var account) = await IdentifyAsync(http, audience);
                if (audience != Audience.Administrators && account?.Holds(RoleSets.Writers) == false)
                {
                    throw new ErsException(ErsError.Forbidden, Gatekeeper.NeedsRole(RoleSets.Writers));
                }

                await OpenApiCall.WriteAsync(http.Response, await WithinLimitAsync(http, caller, serve));
            }
            catch (Exception failure) when (!http.Response.HasStarted && !http.RequestAborted.IsCancellationRequested)
            {
                await RefuseAsync(http, operation, caller, failure);
            }
        };

    private static string? TokenIn(string header, Audience audience) =>
        audience == Audience.Administrators ? null
        : header.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase) ? header[Bearer.Length..].Trim()
        : audience == Audience.Webhooks && BasicCredentials.Parse(header) is ("token", var password) ? password
        : null;

    private async Task<(Caller, Administrator?)> IdentifyAsync(HttpContext http, Audience audience)
    {
        if (!BrowserRules.IsCrossSite(http.Request) && TokenIn($"{http.Request.Headers.Authorization}", audience) is { } text)
        {
            var token = PostureToken.Find(config.Current, text) ?? throw UnknownToken;
            return (new(new($"token {token.Name}", $"{Gatekeeper.Source(http)}"), token), null);
        }

        var admission = await gatekeeper.IdentifyAsync(http);
        return admission is { Actor: { } actor, Account: { } account }
            ? (new(actor), account)
            : throw new ErsException(ErsError.Forbidden with { Status = admission.Status }, admission.Reason);
    }

    private async Task<JsonNode> WithinLimitAsync(
        HttpContext http, Caller caller, Func<HttpContext, Caller, Task<JsonNode>> serve)
    {
        try
        {
            if (Interlocked.Increment(ref _running) > MaxConcurrent)
            {
                http.Response.Headers.RetryAfter = "1";
                throw new ErsException(ErsError.TooMany, $"At most {MaxConcurrent} requests are served at once. Try again.");
            }

            return await serve(http, caller);
        }
        finally
        {
            Interlocked.Decrement(ref _running);
        }
    }

    private Task RefuseAsync(HttpContext http, string operation, Caller? caller, Exception failure)
    {
        var refusal = ErsException.From(failure, null);
        var status = http.Response.StatusCode = refusal.Error.Status;
        if (status == StatusCodes.Status500InternalServerError)
        {
            LogFault(log, failure);
        }
        else if (status == StatusCodes.Status401Unauthorized && http.Response.Headers.WWWAuthenticate.Count == 0)
        {
            http.Response.Headers.WWWAuthenticate = "Bearer realm=\"Limen\", error=\"invalid_token\"";
        }

        // Neither the URL nor the message is recorded: a careless client may have put its token in either.
        var actor = caller?.Actor ?? Gatekeeper.Stranger(http);
        if (_refusals.TryTake(actor.Source, out _))
        {
            audit.Record(new(time.GetUtcNow().UtcDateTime, actor, operation, "", $"refused: {status}"));
        }

        return OpenApiCall.WriteAsync(http.Response, new JsonObject { ["code"] = status, ["message"] = refusal.Message });
    }

    [LoggerMessage(4301, LogLevel.Error, "A posture call failed")]
    private static partial void LogFault(ILogger log, Exception failure);
}
