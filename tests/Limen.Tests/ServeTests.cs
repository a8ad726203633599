using System.Net;
using System.Net.Sockets;

namespace Limen.Tests;

public sealed class ServeTests : IDisposable
{
    private static readonly string[] Serve = ["serve", "--bind", "127.0.0.1", .. Installation.FreePorts];

    private readonly Installation _limen = new();

    [Fact]
    public async Task The_password_is_printed_by_the_first_start_that_works_and_by_no_other()
    {
        using var busy = new TcpListener(IPAddress.Loopback, 0);
        busy.Start();
        string[] clashing = [.. Serve];
        clashing[Array.IndexOf(clashing, "--https-port") + 1] = $"{((IPEndPoint)busy.LocalEndpoint).Port}";
        var failed = await _limen.TryAsync(clashing);
        Assert.Equal((1, ""), (failed.ExitCode, failed.Out));
        Assert.Matches(@"\ACannot listen for HTTPS .* in use .*\n\z", failed.Error);
        Assert.Matches(@"Password: +\w{20}\n", await _limen.RunAsync(Serve));
        Assert.DoesNotContain("Password", await _limen.RunAsync(Serve));
    }

    [Fact]
    public async Task A_weak_first_password_stops_the_start()
    {
        _limen.Variables["LIMEN_ADMIN_PASSWORD"] = "short";
        Assert.Contains("LIMEN_ADMIN_PASSWORD will not do", await _limen.RefusedAsync(Serve));
    }

    public void Dispose() => _limen.Dispose();
}
