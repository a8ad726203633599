using System.Text.Json.Nodes;

namespace Limen.Testing;

/// <summary>A message as rsyslog parsed it.</summary>
public sealed record SyslogLine(string Version, string Priority, string Host, string App, string MessageId, JsonNode Json);

/// <summary>A real <c>rsyslogd</c> on two loopback ports, one plain and one with TLS as <c>localhost</c>.</summary>
public sealed class Rsyslog : IDisposable
{
    private const int StartAttempts = 5;

    private readonly TempDirectory _directory = new();
    private ChildProcess? _process;

    public Rsyslog(TestAuthority authority)
    {
        using var certificate = authority.Issue("localhost", purpose: TestAuthority.ServerAuthentication);
        _directory.Write("ca.pem", authority.Pem);
        _directory.Write("server.pem", certificate.ExportCertificatePem());
        _directory.Write("server.key", TestAuthority.KeyOf(certificate));
    }

    public int TcpPort { get; private set; }

    public int TlsPort => TcpPort + 1;

    /// <summary>What has come in on the plain port.</summary>
    public List<SyslogLine> Plain => Read("tcp.log");

    public List<SyslogLine> Secure => Read("tls.log");

    /// <summary>Starts it, or starts it again on the same ports.</summary>
    public async Task StartAsync()
    {
        var isNew = TcpPort == 0;
        for (var attempt = 0; attempt < StartAttempts; attempt++)
        {
            // Below the ports that the kernel hands out, so that they are still free after an outage.
            TcpPort = isNew ? Random.Shared.Next(10_000, 20_000) : TcpPort;
            Kill();
            _process = new("/usr/sbin/rsyslogd", ["-n", "-i", "NONE", "-f", Configure()]);
            if (await _process.BecomesReadyAsync(log => IsListening() || log.Contains("bind", StringComparison.Ordinal))
                && IsListening())
            {
                return;
            }
        }

        throw new InvalidOperationException($"rsyslogd did not start:\n{_process!.Log}");
    }

    public void Kill()
    {
        _process?.Dispose();
        _process = null;
    }

    public void Dispose()
    {
        Kill();
        _directory.Dispose();
    }

    private bool IsListening() => File.ReadLines("/proc/net/tcp").Count(line =>
        new[] { TcpPort, TlsPort }.Any(port =>
            line.Contains($"0100007F:{port:X4} 00000000:0000 0A", StringComparison.Ordinal))) == 2;

    private string Configure() => _directory.Write("rsyslog.conf", $$"""
        global(workDirectory="{{_directory.Path}}" defaultNetstreamDriverCAFile="{{_directory["ca.pem"]}}"
            defaultNetstreamDriverCertFile="{{_directory["server.pem"]}}"
            defaultNetstreamDriverKeyFile="{{_directory["server.key"]}}")
        module(load="imtcp")
        template(name="parsed" type="string" string="%protocol-version% %pri-text% %hostname% %app-name% %msgid% %msg%\n")
        ruleset(name="tcp") { action(type="omfile" file="{{_directory["tcp.log"]}}" template="parsed") }
        ruleset(name="tls") { action(type="omfile" file="{{_directory["tls.log"]}}" template="parsed") }
        input(type="imtcp" address="127.0.0.1" port="{{TcpPort}}" ruleset="tcp")
        input(type="imtcp" address="127.0.0.1" port="{{TlsPort}}" ruleset="tls"
            streamDriver.name="ossl" streamDriver.mode="1" streamDriver.authMode="anon")
        action(type="omfile" file="{{_directory["own.log"]}}")
        """);

    // The last piece is empty, or a line that is still being written.
    private List<SyslogLine> Read(string name) => !File.Exists(_directory[name]) ? [] :
    [
        .. File.ReadAllText(_directory[name]).Split('\n')[..^1].Select(line => line.Split(' ', 6))
            .Select(part => new SyslogLine(part[0], part[1], part[2], part[3], part[4], JsonNode.Parse(part[5])!)),
    ];
}
