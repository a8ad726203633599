using System.Diagnostics;
using Microsoft.Data.Sqlite;

namespace Limen.Testing;

/// <summary>What the server is doing when it is killed.</summary>
public enum KillMoment
{
    Load,

    /// <summary>A checkpoint under load, which a very short retention of the log brings about.</summary>
    Checkpoint,

    /// <summary>The orderly stop after a SIGTERM under load, which ends with a checkpoint.</summary>
    Stopping,
    Starting,
}

/// <summary>Kills one server again and again under RADIUS and ERS load, and looks for all that it acknowledged.</summary>
public sealed class KillDrill : IDisposable
{
    private const int Window = 128;
    private const string Retention = "--log-retention";
    private const string StrayParts =
        "SELECT group_concat(part) FROM checkpoint_parts, checkpoint WHERE part NOT BETWEEN first_part AND last_part";

    private static readonly TimeSpan CheckpointWait = TimeSpan.FromSeconds(3);

    private readonly LimenServer _server = new() { Settings = { ["--enable-ers"] = "true" } };
    private readonly int _sessionsPerRound;
    private readonly Random _random;
    private readonly Campus _campus;
    private readonly ErsWriter _ers;

    /// <summary>The acknowledged sessions of the last two loads. The next load but one takes over their ports.</summary>
    private readonly Queue<List<string>> _live = new();
    private int _loads;
    private int _writesChecked;
    private TimeSpan _startTime;
    private string _oldStrays = "";

    public KillDrill(int seed, int sessionsPerRound) =>
        (_random, _sessionsPerRound, _campus, _ers) = (new(seed), sessionsPerRound, new(2 * sessionsPerRound), new(_server));

    /// <summary>Whatever was lost, damaged or refused.</summary>
    public List<string> Problems { get; } = [];

    public int AcknowledgedRecords { get; private set; }

    public int AcknowledgedWrites => _ers.Acknowledged;

    /// <summary>How many kills left a checkpoint half written or half cleared away.</summary>
    public int InterruptedCheckpoints { get; private set; }

    /// <summary>One kill for each moment, and a last look at everything. The first moment must not be a start.</summary>
    public async Task RunAsync(IEnumerable<KillMoment> moments)
    {
        await _campus.EnrolAsync(_server);
        foreach (var moment in moments)
        {
            _server.Settings[Retention] = moment == KillMoment.Checkpoint ? "1s" : "30d";
            await (moment == KillMoment.Starting ? KillWhileStartingAsync() : KillUnderLoadAsync(moment));
            await InspectFilesAsync(moment);
        }

        _writesChecked = 0;
        await StartAndVerifyAsync();
    }

    public void Dispose() => _server.Dispose();

    private async Task KillWhileStartingAsync()
    {
        var starting = _server.FailToStartAsync();
        await Task.Delay(_startTime * _random.NextDouble());
        _server.Process.Kill();
        await starting;
    }

    private async Task KillUnderLoadAsync(KillMoment moment)
    {
        var load = _campus.Connect(_sessionsPerRound);
        await StartAndVerifyAsync();
        var generator = new LoadGenerator(_server.Radius, load, Window);
        var (enough, delay) = (_random.Next(1, _sessionsPerRound * 9 / 10), _random.Next(200));
        using var stop = new CancellationTokenSource();
        await _ers.WriteAsync();
        var (writing, running) = (_ers.KeepWritingAsync(), generator.RunAsync(stop.Token));
        await Task.Factory.StartNew(Kill, TaskCreationOptions.LongRunning);
        await stop.CancelAsync();
        await writing;
        if (await running is { Refused: > 0 } or { Granted: 0 })
        {
            Problems.Add($"The load was not served: {await running}");
        }

        var first = _loads++ * _sessionsPerRound;
        _live.Enqueue([.. generator.Completed.Select(session => Campus.SessionId(first + session))]);
        AcknowledgedRecords += generator.Completed.Count;
        if (_live.Count > 2)
        {
            _live.Dequeue();
        }

        void Kill()
        {
            SpinWait.SpinUntil(() => generator.Completed.Count >= enough, Eventually.Patience);
            if (moment == KillMoment.Stopping)
            {
                _ = _server.Process.TerminateAsync();
                Thread.Sleep(delay);
            }
            else if (moment == KillMoment.Checkpoint)
            {
                AwaitCheckpoint();
                Thread.Sleep(delay / 10);
            }

            _server.Process.Kill();
        }
    }

    // What an interrupted checkpoint left stays until the next one.
    private bool AreNew(string? strays) => !string.IsNullOrEmpty(strays) && strays != _oldStrays;

    private void AwaitCheckpoint()
    {
        var path = Path.Combine(_server.DataDirectory, "monitoring.db");
        using var database = new SqliteConnection($"Data Source={path};Mode=ReadOnly;Pooling=false");
        database.Open();
        using var strays = new SqliteCommand(StrayParts, database);
        for (var waited = Stopwatch.StartNew(); !AreNew(strays.ExecuteScalar() as string) && waited.Elapsed < CheckpointWait;)
        {
            Thread.Sleep(2);
        }
    }

    private async Task StartAndVerifyAsync()
    {
        var clock = Stopwatch.StartNew();
        await _server.StartAsync();
        _startTime = clock.Elapsed;
        var listed = (await _server.Api.ActiveSessionsAsync()).Select(session => session.Element("acct_session_id")?.Value);
        Problems.AddRange(_live.SelectMany(ids => ids).Except(listed).Select(id => $"Lost the Start of session {id}"));
        Problems.AddRange((await _ers.MissingAsync(_writesChecked)).Select(path => $"Lost {path}"));
        _writesChecked = _ers.Acknowledged;
    }

    // On copies, so that it is the server that has to recover the write-ahead logs.
    private async Task InspectFilesAsync(KillMoment moment)
    {
        using var copies = new TempDirectory();
        foreach (var file in Directory.GetFiles(_server.DataDirectory, "*.db*"))
        {
            File.Copy(file, copies[Path.GetFileName(file)]);
        }

        foreach (var database in (string[])["config.db", "monitoring.db"])
        {
            if (await AskAsync(database, "PRAGMA integrity_check") is not "ok" and var verdict)
            {
                Problems.Add($"{database} after a kill in {moment}: {verdict}");
            }
        }

        var strays = await AskAsync("monitoring.db", StrayParts);
        InterruptedCheckpoints += AreNew(strays) ? 1 : 0;
        _oldStrays = strays;

        async Task<string> AskAsync(string database, string query) => File.Exists(copies[database])
            ? (await ChildProcess.RunAsync("sqlite3", [copies[database], query])).Succeeded().Trim()
            : "missing";
    }
}
