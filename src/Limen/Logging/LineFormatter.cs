using System.Globalization;
using Limen.Text;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Logging.Console;

namespace Limen.Logging;

/// <summary>Writes <c>TIME LEVEL SOURCE[EVENT] MESSAGE</c>. Whatever a peer put into the message, it stays one line.</summary>
internal sealed class LineFormatter(TimeProvider time) : ConsoleFormatter(FormatName)
{
    public const string FormatName = "line";

    public override void Write<TState>(in LogEntry<TState> logEntry, IExternalScopeProvider? scopeProvider, TextWriter textWriter)
    {
        var level = logEntry.LogLevel switch
        {
            <= LogLevel.Debug => "debug",
            LogLevel.Information => "info",
            LogLevel.Warning => "warning",
            _ => "error",
        };
        var at = time.GetUtcNow().ToString(ServerLog.TimeFormat, CultureInfo.InvariantCulture);
        var source = logEntry.Category[(logEntry.Category.LastIndexOf('.') + 1)..];
        var message = logEntry.Formatter(logEntry.State, logEntry.Exception);
        var text = Printable.Escape(logEntry.Exception is null ? message : $"{message}: {logEntry.Exception}");
        textWriter.WriteLine($"{at} {level} {source}[{logEntry.EventId.Id}] {text}");
    }
}
