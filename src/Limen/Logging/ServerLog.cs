using Limen.Core.Configuration;
using Limen.Settings;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;

namespace Limen.Logging;

/// <summary>The server's log: one line per event on standard error, written by a thread of its own.</summary>
internal static class ServerLog
{
    public const string TimeFormat = "yyyy-MM-dd'T'HH:mm:ss.fff'Z'";

    /// <summary>If nobody reads standard error, lines beyond these are dropped and counted, so that RADIUS never waits.</summary>
    private const int MaxQueuedLines = 10_000;

    public static ILoggerFactory Create(
        SettingValues settings, Func<SystemSettings?> switches, TimeProvider time) => LoggerFactory.Create(logging =>
    {
        var level = settings.Get(Known.Level);
        logging.SetMinimumLevel(level).AddFilter("Microsoft", level > LogLevel.Warning ? level : LogLevel.Warning);
        foreach (var (name, prefix) in SystemSettings.LogCategories)
        {
            logging.AddFilter(
                prefix, asked =>
                    asked >= level || (asked >= LogLevel.Debug && switches()?.DebugCategories.Span.Contains(name) == true));
        }

        // While this category is on at any level, ASP.NET Core makes an Activity and a scope for every request.
        logging.AddFilter("Microsoft.AspNetCore.Hosting.Diagnostics", LogLevel.None);
        if (settings.Get(Known.Format) == LogFormat.Json)
        {
            logging.AddJsonConsole(json => (json.TimestampFormat, json.UseUtcTimestamp) = (TimeFormat, true));
        }
        else
        {
            logging.Services.AddSingleton<ConsoleFormatter>(new LineFormatter(time));
            logging.AddConsole(console => console.FormatterName = LineFormatter.FormatName);
        }

        logging.AddConsole(console =>
        {
            console.LogToStandardErrorThreshold = LogLevel.Trace;
            console.MaxQueueLength = MaxQueuedLines;
            console.QueueFullMode = ConsoleLoggerQueueFullMode.DropWrite;
        });
    });
}
