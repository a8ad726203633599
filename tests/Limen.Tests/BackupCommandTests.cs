using System.Runtime.Versioning;
using Limen.Testing;

namespace Limen.Tests;

[SupportedOSPlatform("linux")]
public sealed class BackupCommandTests
{
    private const int Batch = 200;

    [Fact]
    public async Task A_backup_taken_under_load_restores_all_that_was_acknowledged_and_every_file()
    {
        using Installation source = new(), target = new();
        using var server = new LimenServer { DataDirectory = source.Data };
        var (campus, file) = (new Campus(Batch), $"{source.Data}.backup");
        await source.RunAsync("device", "add", "campus", "127.0.0.1", "--secret", Campus.Secret);
        await source.ImportAsync("endpoints", $"mac\n{string.Join('\n', campus.Macs)}");
        source.Write("data/limen.json", """{ "node-name": "node1" }""");
        source.Write("data/notes/ü.txt", "kept");
        await server.StartAsync();
        await ConnectAsync();

        source.Input = "passphrase for tests\n";
        var backup = Task.Factory.StartNew(() => source.RunAsync("backup", file), TaskCreationOptions.LongRunning).Unwrap();
        do
        {
            await ConnectAsync();
        }
        while (await Task.WhenAny(backup, Task.Delay(20)) != backup);
        await backup;
        server.Process.Kill();
        target.Variables["LIMEN_BACKUP_PASSPHRASE"] = "passphrase for tests";
        await target.RunAsync("restore", file);

        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(file));
        Assert.Equal(Files(source.Data), Files(target.Data));
        Assert.Contains(target.Data, await target.RefusedAsync("restore", file));
        Assert.Matches($"backup +{file}", await source.RunAsync("audit"));
        Assert.Matches($"restore +{file}", await target.RunAsync("audit"));

        // The profiler goes on writing to endpoints, so those are compared as an export shows them.
        const string Config = "SELECT hex(id), body FROM config WHERE kind <> 'endpoint'; SELECT * FROM history; "
            + "SELECT number, hex(id), body FROM former; SELECT * FROM audit WHERE action NOT IN ('backup', 'restore')";
        Assert.Equal(await QueryAsync(source, "config", Config), await QueryAsync(target, "config", Config));
        Assert.Equal(await source.RunAsync("export", "endpoints"), await target.RunAsync("export", "endpoints"));
        Assert.Contains(Campus.Secret, await target.RunAsync("export", "devices", "--with-secrets"));

        // The copy's journal is the start of the original's, without a gap.
        const string Journal = "PRAGMA integrity_check; SELECT last_id, hex(sha3(records)) FROM journal ORDER BY 1";
        var copied = await QueryAsync(target, "monitoring", Journal);
        Assert.StartsWith("ok\n", copied);
        Assert.StartsWith(copied, await QueryAsync(source, "monitoring", Journal));

        using var restored = new LimenServer { DataDirectory = target.Data };
        await restored.StartAsync();
        Assert.Equal(Batch, (await restored.Api.ActiveSessionsAsync()).Count);
        Assert.NotEmpty(await restored.Api.AttemptsAsync("02:00:00:00:00:01"));
        Assert.Equal(Batch, (await new LoadGenerator(restored.Radius, campus.LogIn(Batch), window: 4).RunAsync()).Granted);

        async Task ConnectAsync() =>
            Assert.Equal(
                2 * Batch, (await new LoadGenerator(server.Radius, campus.Connect(Batch), window: 4).RunAsync()).Granted);
    }

    private static async Task<string> QueryAsync(Installation limen, string database, string query) =>
        (await ChildProcess.RunAsync("sqlite3", ["-bail", $"{limen.Data}/{database}.db", query])).Succeeded();

    private static List<string> Files(string directory) =>
    [
        .. Directory.GetFileSystemEntries(directory, "*", SearchOption.AllDirectories)
            .Where(path => !path.EndsWith("-wal", StringComparison.Ordinal) && !path.EndsWith("-shm", StringComparison.Ordinal))
            .Select(path => $"{path[directory.Length..]} {File.GetUnixFileMode(path)} "
                + (Directory.Exists(path) || Path.GetExtension(path) == ".db" ? "" : File.ReadAllText(path)))
            .Order(),
    ];
}
