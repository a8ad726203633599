using Microsoft.Extensions.Logging;

namespace Limen.Storage;

/// <summary>Storage's log events. Their ids are stable, so that operators can search for them.</summary>
internal static partial class StorageLog
{
    [LoggerMessage(3001, LogLevel.Error, "The {Part} is failing and will keep trying. {Cause}")]
    public static partial void Failing(this ILogger log, string part, string cause, Exception? exception);

    [LoggerMessage(3002, LogLevel.Information, "The {Part} works again")]
    public static partial void Recovered(this ILogger log, string part);

    [LoggerMessage(3003, LogLevel.Error,
        "Stopping with {Count} records that could not be stored; no accounting among them was acknowledged")]
    public static partial void Abandoned(this ILogger log, int count);

    [LoggerMessage(3004, LogLevel.Information, "Maintenance: {Result}")]
    public static partial void Maintained(this ILogger log, string result);

    [LoggerMessage(3005, LogLevel.Information, "This node's duties: {Duties}")]
    public static partial void DutiesChanged(this ILogger log, string duties);

    [LoggerMessage(3006, LogLevel.Warning, "Starting from this node's snapshot of the configuration. {Cause}")]
    public static partial void StartingFromSnapshot(this ILogger log, string cause);
}
