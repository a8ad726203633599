using System.Net;

namespace Limen.Testing;

/// <summary>A FreeRADIUS process on loopback, with a small configuration of ours instead of the system's.</summary>
public sealed class FreeRadius : IDisposable
{
    private const int StartAttempts = 5;

    private ChildProcess? _process;

    public TempDirectory Directory { get; } = new();

    public ChildProcess Process => _process ?? throw new InvalidOperationException("FreeRADIUS was never started.");

    /// <summary>The first of the two neighbouring ports that it may listen on.</summary>
    public int Port { get; private set; }

    // Debian puts it outside an ordinary user's PATH; other systems keep the upstream name.
    private static string Program => File.Exists("/usr/sbin/freeradius") ? "/usr/sbin/freeradius" : "radiusd";

    public static string Listen(string type, IPAddress address, int port) =>
        $"listen {{\n type = {type}\n ipaddr = {address}\n port = {port}\n recv_buff = {4 << 20}\n}}\n";

    /// <summary>Starts it with the modules and the virtual server that <paramref name="sections"/> writes for a port.</summary>
    public async Task StartAsync(string secret, int threads, Func<int, string> sections)
    {
        // It cannot pick a free port, so we guess one below those that the kernel hands out, and again if that is taken.
        for (var attempt = 0; attempt < StartAttempts; attempt++)
        {
            Port = Random.Shared.Next(20_000, 32_000);
            Directory.Write("radiusd.conf", Common(secret, threads), sections(Port));
            _process?.Dispose();
            _process = new(Program, ["-f", "-d", Directory.Path, "-l", "stdout"]);
            if (await _process.BecomesReadyAsync(log => log.Contains("Ready to process requests")))
            {
                return;
            }
        }

        throw new InvalidOperationException($"FreeRADIUS did not start:\n{Process.Log}");
    }

    public void Dispose()
    {
        _process?.Dispose();
        Directory.Dispose();
    }

    private string Common(string secret, int threads) => $$"""
        prefix = /usr
        localstatedir = "{{Directory.Path}}"
        logdir = ${localstatedir}
        run_dir = ${localstatedir}
        proxy_requests = no
        max_requests = 1000000
        cleanup_delay = 2
        security {
            reject_delay = 0
        }
        thread pool {
            start_servers = {{threads}}
            max_servers = {{threads}}
            min_spare_servers = 1
            max_spare_servers = {{threads}}
        }
        client local {
            ipaddr = 127.0.0.0/8
            secret = "{{secret}}"
        }
        """;
}
