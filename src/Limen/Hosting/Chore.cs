using Limen.Core;
using Limen.Core.Operations;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Limen.Hosting;

/// <summary>Repeats a piece of background work. A failure is logged once, shows in health, and is tried again.</summary>
internal sealed partial class Chore(string name, Func<Task> work, TimeProvider time, ILogger log)
    : BackgroundService, IStatusSource
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

    private volatile string? _failure;

    public IEnumerable<HealthCheck> Health() => [new(name, _failure is null, _failure ?? "working")];

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Interval, time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                await work();
                _failure = null;
            }
            catch (Exception e)
            {
                if (_failure != e.Message)
                {
                    LogFailing(name, e.Message, e is OperatorException ? null : e);
                }

                _failure = e.Message;
            }
        }
    }

    [LoggerMessage(103, LogLevel.Error, "The {Part} is failing and will keep trying. {Cause}")]
    private partial void LogFailing(string part, string cause, Exception? exception);
}
