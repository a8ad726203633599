using Limen.Core;
using Limen.Core.Operations;
using Limen.Core.Sessions;
using Limen.Web.Monitoring.Answers;
using Limen.Web.Monitoring.Requests;
using Limen.Web.Operations;
using Limen.Web.Security;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.Logging;

namespace Limen.Web.Monitoring;

/// <summary>Takes every request of the Monitoring API: admits it, finds its call, and turns any failure into XML.</summary>
internal sealed partial class MonitoringEndpoint(
    Gatekeeper gatekeeper, CallTable calls, IDeployment deployment, SessionTracker sessions, MetricsEndpoint metrics,
    ILogger<MonitoringEndpoint> log)
{
    public async Task ServeAsync(HttpContext context)
    {
        metrics.CountRequest("monitoring", context.Response);
        try
        {
            await DispatchAsync(context);
        }
        catch (Exception) when (context.RequestAborted.IsCancellationRequested)
        {
            // The client left, and nobody is there to be told.
        }
        catch (Exception failure) when (!context.Response.HasStarted)
        {
            await Call.FailAsync(context.Response, Explain(failure));
        }
    }

    private async Task DispatchAsync(HttpContext context)
    {
        var admission = await gatekeeper.AdmitAsync(context, RoleSets.Operators);
        if (admission.Actor is null)
        {
            await Call.FailAsync(context.Response, RestResult.Failure(admission.Status, admission.Reason));
            return;
        }

        var (dialect, segments) = CallPath.Parse(context.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget);
        var route = calls.Find(segments);
        if (!route.Methods.Contains(context.Request.Method))
        {
            context.Response.Headers.Allow = string.Join(", ", route.Methods);
            throw new CallFailedException(
                $"This call takes {string.Join(" or ", route.Methods)}.", StatusCodes.Status405MethodNotAllowed);
        }

        if (!route.OnEveryNode)
        {
            if (deployment.Refer(Personas.Monitoring) is { } referral)
            {
                throw new CallFailedException(referral.Reason, referral.Status);
            }

            await sessions.CatchUpAsync();
        }

        await route.Serve(new(context, dialect, admission.Actor, segments[route.Name.Length..]));
    }

    private RestResult Explain(Exception failure)
    {
        switch (failure)
        {
            case CallFailedException refusal:
                return RestResult.Failure(refusal.Status, refusal.Message);
            case BadHttpRequestException refusal:
                return RestResult.Failure(refusal.StatusCode, refusal.Message);
            case StorageUnavailableException:
                return RestResult.Failure(StatusCodes.Status503ServiceUnavailable, failure.Message);
            default:
                LogFault(log, failure);
                return RestResult.Failure(
                    StatusCodes.Status500InternalServerError, "The call failed; the server's log says why.");
        }
    }

    [LoggerMessage(4002, LogLevel.Error, "A Monitoring API call failed")]
    private static partial void LogFault(ILogger log, Exception failure);
}
