namespace Limen.EndToEnd.Tests;

/// <summary>How a node comes to a PostgreSQL database, and what is said when it cannot.</summary>
public sealed class JoiningTests : IDisposable
{
    private readonly NodePair _nodes = new();

    [Fact]
    public async Task A_node_that_does_not_belong_is_refused_in_one_sentence_and_changes_nothing()
    {
        await _nodes.StartFirstAsync();
        var (node, url) = (_nodes.Second, _nodes.Url);
        var key = Path.Combine(node.DataDirectory, "secrets.key");

        node.Settings["--node-name"] = "FIRST";
        await RefusedAsync(url, "A node named FIRST is already running");
        node.Settings["--node-name"] = "second";

        await RefusedAsync(url.Replace(Postgres.Password, $"{Postgres.Password}x"), "the user name or the password is wrong");
        await RefusedAsync($"{url}x", "the server has no database of that name");
        await RefusedAsync(url.Replace("postgresql:", "mysql:"), "postgresql://");

        await File.WriteAllTextAsync(key, new string('7', 64));
        await RefusedAsync(url, "is not the key that this database was sealed with; copy secrets.key there");
        File.Delete(key);
        await RefusedAsync(url, "is missing, and the stored secrets need it; copy secrets.key there");
        Assert.False(File.Exists(key));

        await _nodes.First.Process.TerminateAsync();
        await _nodes.Postgres.RunAsync(url, "UPDATE limen.schema_version SET version = 999");
        await RefusedAsync(url, "newer release");
        Assert.Equal(
            "999|first", await _nodes.Postgres.RunAsync(url, "SELECT s.version, name FROM limen.schema_version s, limen.nodes"));

        var host = new Uri(url).Authority;
        _nodes.Postgres.Crash();
        await RefusedAsync(url.Replace(host, $"{host},{host}"), "none of these hosts answers as the primary");

        async Task RefusedAsync(string database, string cause)
        {
            node.Environment["LIMEN_DATABASE"] = database;
            var result = await node.FailToStartAsync();
            Assert.NotEqual(0, result.ExitCode);
            Assert.Contains(cause, Assert.Single(result.Error.Trim().Split('\n')));
            Assert.DoesNotContain(Postgres.Password, result.Output + result.Error);
        }
    }

    [Fact]
    public async Task Nodes_that_start_together_on_an_empty_database_set_it_up_once()
    {
        await _nodes.Postgres.StartAsync();
        var url = await _nodes.Postgres.NewDatabaseAsync();
        LimenServer[] both = [_nodes.First, _nodes.Second];
        foreach (var node in both)
        {
            node.Environment["LIMEN_DATABASE"] = url;
            await File.WriteAllTextAsync(
                Path.Combine(Directory.CreateDirectory(node.DataDirectory).FullName, "secrets.key"), new string('7', 64));
        }

        await Task.WhenAll(both.Select(node => node.StartAsync()));

        var primaries = await Task.WhenAll(both.Select(node => node.Api.MetricAsync("limen_primary")));
        Assert.Equal(1, primaries.Sum());
        Assert.Equal("1|1", await _nodes.Postgres.RunAsync(
            url, "SELECT (SELECT count(*) FROM limen.schema_version), count(*) FROM limen.audit WHERE action = 'add built-in objects'"));
    }

    [Fact]
    public async Task An_installation_moves_from_SQLite_whole_and_its_backup_opens_without_PostgreSQL()
    {
        var server = _nodes.First;
        var station = await Station.EnrolAsync(server);
        await Task.WhenAll(server.StartAsync(), _nodes.Postgres.StartAsync());
        await station.ConnectAsync();
        var url = await _nodes.Postgres.NewDatabaseAsync();
        var before = await StateAsync(station);
        Assert.Contains("stop it before the move", (await server.TryRunAsync("storage", "move", "--database", url)).Error);
        await server.Process.TerminateAsync();

        Assert.Contains("read them all back unchanged", await server.RunAsync("storage", "move", "--database", url));
        await server.StartAsync();

        Assert.Contains($":{_nodes.Postgres.Port}/", server.Process.Log);
        Assert.False(File.Exists(Path.Combine(server.DataDirectory, "config.db")));
        Assert.Equal(before, await StateAsync(station));
        await station.AccountAsync("Stop");
        Assert.Empty(await station.LiveSessionsAsync());
        await (station with { SessionId = "after" }).ConnectAsync();

        using var files = new TempDirectory();
        using var restored = NodePair.Node("first", 11);
        string[] backup = [files["backup"], "--passphrase", "a passphrase for tests"];
        before = await StateAsync(station);
        await server.RunAsync(["backup", .. backup]);
        _nodes.Postgres.Crash();
        await restored.RunAsync(["restore", .. backup]);
        await restored.StartAsync();
        Assert.Equal(before, await StateAsync(station with { Server = restored }));

        static async Task<string> StateAsync(Station station) => string.Concat(
            [Assert.Single(await station.LiveSessionsAsync()), .. await station.Server.Api.AttemptsAsync(station.Mac)]);
    }

    public void Dispose() => _nodes.Dispose();
}
