using System.Security.Cryptography;
using System.Text;
using Limen.Core.Administrators;
using Limen.Core.Audit;
using Limen.Core.Configuration;
using Limen.Core.Operations;
using Limen.Core.Sessions;
using Limen.Web.Ers.Model;
using Limen.Web.Operations;
using Limen.Web.Security;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace Limen.Web.Ers;

/// <summary>
/// What every request under the ERS switch goes through: the switch, the limit on concurrent requests, the login, the role,
/// the node's role and the CSRF token before it is served, and one audit record and one debug line afterwards.
/// </summary>
internal sealed partial class ErsGate(
    Gatekeeper gatekeeper,
    IConfigStore config,
    IDeployment deployment,
    Quarantine quarantine,
    IAuditLog audit,
    MetricsEndpoint metrics,
    TimeProvider time,
    ILogger<ErsGate> log,
    ErsOptions? options = null)
{
    private const string CsrfHeader = "X-CSRF-Token";

    private static readonly Role[] Readers = [Role.SuperAdmin, Role.ErsAdmin, Role.ErsOperator];

    private readonly byte[] _csrfKey = RandomNumberGenerator.GetBytes(32);

    /// <summary>Anybody can be refused, so without a ration anybody could fill the disk with audit records.</summary>
    private readonly Ration<string> _strangers = new(time, TimeSpan.FromMinutes(1), keys: 20, perKey: 30);

    private int _running;

    public ErsOptions Options { get; } = options ?? new();

    /// <summary>Admits the request and serves it, or refuses it.</summary>
    /// <param name="http">The request. Any method but GET and HEAD counts as a write.</param>
    /// <param name="operation">A few words for the audit log.</param>
    /// <param name="serve">Answers, or throws what <see cref="ErsException.From(Exception, Resource)"/> knows.</param>
    /// <param name="refuse">Writes the body of a refusal, whose status is set. The default is plain text.</param>
    /// <param name="resource">The resource that the request is about, if any.</param>
    public async Task ServeAsync(
        HttpContext http,
        string operation,
        Func<ErsCall, Task> serve,
        Func<ErsException, Task>? refuse = null,
        Resource? resource = null)
    {
        metrics.CountRequest("ers", http.Response);
        var started = time.GetTimestamp();
        var (call, outcome) = ((ErsCall?)null, AuditRecord.Done);
        var running = Interlocked.Increment(ref _running);
        try
        {
            CheckOpen(http, running);
            var admission = await gatekeeper.IdentifyAsync(http);
            if (admission is not { Actor: { } actor, Account: { } account })
            {
                var error = admission.Status == ErsError.Unavailable.Status ? ErsError.Unavailable : ErsError.Forbidden;
                throw new ErsException(error with { Status = admission.Status }, admission.Reason);
            }

            call = new(http, operation, actor, account, config) { Quarantine = quarantine };
            Authorize(call);
            await serve(call);
        }
        catch (Exception) when (http.RequestAborted.IsCancellationRequested)
        {
            outcome = "the client left";
        }
        catch (Exception failure) when (!http.Response.HasStarted)
        {
            var refusal = ErsException.From(failure, resource);
            if (refusal.Error == ErsError.Internal || refusal.Error == ErsError.Conversion)
            {
                LogFault(log, failure);
            }

            // Titles quote the request, so they stay out of the records.
            outcome = $"refused: {refusal.Error.Status} {refusal.Error.Code}";
            await RefuseAsync(http.Response, refusal, refuse);
        }
        finally
        {
            Interlocked.Decrement(ref _running);
            Record(http, operation, call, outcome, started);
        }
    }

    private static Task RefuseAsync(HttpResponse response, ErsException refusal, Func<ErsException, Task>? refuse)
    {
        response.StatusCode = refusal.Error.Status;

        // pyise-ers expects no body with a 401.
        if (response.StatusCode == StatusCodes.Status401Unauthorized)
        {
            return Task.CompletedTask;
        }

        response.ContentType = "text/plain;charset=utf-8";
        return refuse?.Invoke(refusal) ?? response.WriteAsync($"{string.Join('\n', refusal.Titles)}\n");
    }

    private void CheckOpen(HttpContext http, int running)
    {
        if (!config.Current.Settings.ErsEnabled)
        {
            throw new ErsException(ErsError.Forbidden, "The ERS API is off. Run 'limen ers enable' on the server.");
        }

        if (running > Options.MaxConcurrentRequests)
        {
            http.Response.Headers.RetryAfter = "1";
            throw new ErsException(
                ErsError.TooMany, $"At most {Options.MaxConcurrentRequests} requests are served at once. Try again.");
        }
    }

    private void Authorize(ErsCall call)
    {
        var request = call.Http.Request;
        var writes = !HttpMethods.IsGet(request.Method) && !HttpMethods.IsHead(request.Method);
        var roles = writes ? RoleSets.Writers : Readers;
        if (!call.Account.Holds(roles))
        {
            throw new ErsException(ErsError.Forbidden, Gatekeeper.NeedsRole(roles));
        }

        if (writes && deployment.ReferChanges() is { } referral)
        {
            throw new ErsException(referral.To is null ? ErsError.Unavailable : ErsError.Forbidden, referral.Reason);
        }

        var sent = request.Headers[CsrfHeader].ToString();
        if (sent.Equals("fetch", StringComparison.OrdinalIgnoreCase))
        {
            call.Http.Response.Headers[CsrfHeader] = CsrfToken(call.Account);
        }

        // The OpenAPI has no token exchange.
        var needsToken = writes && Options.RequireCsrfToken && request.Path.StartsWithSegments("/ers");
        if (needsToken && !CryptographicOperations.FixedTimeEquals(
            Encoding.UTF8.GetBytes(sent), Encoding.UTF8.GetBytes(CsrfToken(call.Account))))
        {
            throw new ErsException(
                ErsError.Forbidden, $"The CSRF token is missing or stale. Send a GET with '{CsrfHeader}: fetch' for a new one.");
        }
    }

    // It lasts until the server restarts, because pyise-ers never fetches a second one.
    private string CsrfToken(Administrator account) =>
        Convert.ToHexString(HMACSHA256.HashData(_csrfKey, account.Id.ToByteArray()));

    private void Record(HttpContext http, string operation, ErsCall? call, string outcome, long started)
    {
        // A name that did not log in is often a password typed in the wrong place. A query could hold anything too.
        var actor = call?.Actor ?? Gatekeeper.Stranger(http);
        var path = http.Request.Path.ToUriComponent();
        if (call is null ? _strangers.TryTake(actor.Source, out _) : !call.IsAudited)
        {
            audit.Record(new(time.GetUtcNow().UtcDateTime, actor, operation, path, outcome));
        }

        if (log.IsEnabled(LogLevel.Debug))
        {
            var milliseconds = time.GetElapsedTime(started).TotalMilliseconds;
            LogRequest(log, operation, path, actor.Name, actor.Source, outcome, milliseconds);
        }
    }

    [LoggerMessage(4101, LogLevel.Debug, "{Operation} {Path} by {Account} at {Source}: {Outcome} in {Milliseconds:F1} ms")]
    private static partial void LogRequest(
        ILogger log, string operation, string path, string account, string source, string outcome, double milliseconds);

    [LoggerMessage(4102, LogLevel.Error, "An ERS call failed")]
    private static partial void LogFault(ILogger log, Exception failure);
}
