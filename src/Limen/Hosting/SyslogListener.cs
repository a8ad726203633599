using System.Net;
using Limen.Core;
using Limen.Core.Syslog;
using Limen.Settings;
using Microsoft.Extensions.Logging;

namespace Limen.Hosting;

/// <summary>Reads syslog over UDP (RFC 5426).</summary>
internal sealed partial class SyslogListener : PassiveListener
{
    private readonly SyslogIntake _intake;

    /// <exception cref="OperatorException">The port cannot be had.</exception>
    public SyslogListener(IReadOnlyList<IPAddress> addresses, int port, SyslogIntake intake, ILogger log)
    {
        _intake = intake;
        foreach (var address in addresses)
        {
            var bound = Open(address, port, "syslog", Known.SyslogPort);
            LogListening(log, bound);
        }
    }

    protected override void Take(IPAddress source, ReadOnlyMemory<byte> datagram) => _intake.Take(source, datagram.Span);

    [LoggerMessage(135, LogLevel.Information, "Reading syslog on {EndPoint}")]
    private static partial void LogListening(ILogger log, IPEndPoint endPoint);
}
