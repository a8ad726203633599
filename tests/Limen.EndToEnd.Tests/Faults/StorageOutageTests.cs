using System.Net;

namespace Limen.EndToEnd.Tests;

public sealed class StorageOutageTests : IDisposable
{
    private const string Configuration = "configuration database";
    private const string Refused = "limen_radius_dropped_total{reason=\"storage_failing\"}";

    private readonly FaultLab _lab = new();

    private LimenServer Server => _lab.Server;

    [Fact]
    public async Task On_a_full_disk_logins_go_on_nothing_is_acknowledged_and_all_recovers()
    {
        // The server alone sees its data on a small disk, in a mount namespace that ends with it.
        const string OnSmallDisk = """cd "$0" && mount -t tmpfs -o size=24m,mode=700 tmpfs "$0" && cp -a . "$0" && exec "$@" """;
        Server.Wrapper = ["unshare", "--map-root-user", "--mount", "sh", "-c", OnSmallDisk, Server.DataDirectory];
        await _lab.StartAsync();
        var inside = $"/proc/{Server.Process.Id}/root";
        Directory.CreateDirectory(Path.GetDirectoryName(Server.CaCertificate)!);
        File.Copy(inside + Server.CaCertificate, Server.CaCertificate);
        await _lab.ConnectAsync(100);
        Assert.Equal(HttpStatusCode.Created, await _lab.Ers.WriteAsync());

        var filler = $"{inside}{Server.DataDirectory}/filler";
        Assert.Throws<IOException>(() => Fill(filler));
        await SitOutAsync("the disk is full", async () =>
        {
            // A write that still fits into a log's last page is stored, and may say so.
            await Eventually.TrueAsync("a write to fail", async () => await _lab.Ers.WriteAsync() != HttpStatusCode.Created);
            Assert.False(await _lab.HealthSaysAsync(Configuration, "the disk is full"));
            File.Delete(filler);
        });

        Assert.Equal(HttpStatusCode.Created, await _lab.Ers.WriteAsync());
        Assert.Empty(await _lab.Ers.MissingAsync());
    }

    [Fact]
    public async Task While_either_database_is_locked_logins_go_on_and_all_recovers()
    {
        await _lab.StartAsync();
        await _lab.ConnectAsync(100);
        using var monitoring = await LockAsync("monitoring.db");
        await SitOutAsync("locked by another process", async () =>
        {
            Assert.Equal(HttpStatusCode.Created, await _lab.Ers.WriteAsync());
            monitoring.Kill();
        });

        using var configuration = await LockAsync("config.db");
        var write = _lab.Ers.WriteAsync();
        await _lab.HealthSaysAsync(Configuration, "locked by another process");
        await _lab.ConnectAsync(100);
        Assert.Equal(1, _lab.Ers.Acknowledged);
        configuration.Kill();

        Assert.Equal(HttpStatusCode.Created, await write);
        Assert.True(await _lab.HealthSaysAsync(Configuration, "working"));
        Assert.Empty(await _lab.Ers.MissingAsync());
    }

    public void Dispose() => _lab.Dispose();

    private static void Fill(string path)
    {
        using var file = new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);
        for (var megabytes = 0; megabytes < 32; megabytes++)
        {
            file.Write(new byte[1 << 20]);
        }
    }

    /// <summary>Goes through an outage of the journal, which <paramref name="end"/> ends.</summary>
    private async Task SitOutAsync(string cause, Func<Task> end)
    {
        using var device = new RawClient(IPAddress.Loopback);
        var start = FaultLab.Start("during-the-outage");
        await _lab.LogInAsync(400);
        Assert.False(await _lab.HealthSaysAsync("journal", cause));
        Assert.Equal(HttpStatusCode.ServiceUnavailable, await Server.Api.StatusOfAsync("/health/ready"));
        await _lab.LogInAsync(100);
        device.Send(start.Bytes, Server.Radius.Accounting);
        await Eventually.TrueAsync("the record to be refused", async () => await Server.Api.MetricAsync(Refused) == 1);
        Assert.False(device.HasMail);

        await end();
        await _lab.RecoversAsync();

        await device.ExchangeAsync(start, Server.Radius.Accounting);
        Assert.Contains("during-the-outage", (await Server.Api.ActiveSessionsAsync()).Select(s => s.Text("acct_session_id")));
        Assert.InRange(await Server.Api.MetricAsync("limen_journal_records_total"), 200 + 500 + 1, 1000);
    }

    private async Task<ChildProcess> LockAsync(string database)
    {
        // It holds the lock while it waits for input.
        var sqlite = new ChildProcess("sqlite3", [
            "-bail", "-cmd", ".timeout 60000", "-cmd", "BEGIN IMMEDIATE", "-cmd", ".system echo held",
            Path.Combine(Server.DataDirectory, database)]);
        Assert.True(await sqlite.BecomesReadyAsync(log => log.Contains("held")), sqlite.Log);
        return sqlite;
    }
}
