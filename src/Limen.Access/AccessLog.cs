using System.Net;
using Microsoft.Extensions.Logging;

namespace Limen.Access;

/// <summary>The log events of RADIUS and CoA. Their ids are stable, so that operators can search for them.</summary>
internal static partial class AccessLog
{
    [LoggerMessage(1001, LogLevel.Warning,
        "Dropped a RADIUS packet from {Source}: {Cause} (reason {Reason}; {Unlogged} more like it were not logged)")]
    public static partial void Dropped(this ILogger log, IPAddress source, string cause, int reason, long unlogged);

    [LoggerMessage(1002, LogLevel.Warning, "{Problem} Going on without that port.")]
    public static partial void PortSkipped(this ILogger log, string problem);

    [LoggerMessage(1003, LogLevel.Error, "A RADIUS packet could not be handled and was dropped")]
    public static partial void HandlerFailed(this ILogger log, Exception exception);

    [LoggerMessage(1004, LogLevel.Information, "{Action} of {Station} on {Device}: {Explanation}")]
    public static partial void CoaFinished(
        this ILogger log, Core.Sessions.CoaAction action, string? station, string? device, string explanation);

    [LoggerMessage(1005, LogLevel.Debug, "Login of {User} at {Station} on {Device}: {Outcome} {Failure}")]
    public static partial void Decided(
        this ILogger log, string? user, string? station, string? device, Core.Attempts.Outcome outcome,
        Core.Attempts.Step? failure);
}
