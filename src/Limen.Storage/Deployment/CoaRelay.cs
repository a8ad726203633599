using System.Collections.Concurrent;
using Limen.Core;
using Limen.Core.Operations;
using Limen.Core.Sessions;
using Limen.Storage.Database;
using Limen.Storage.Records;
using Microsoft.Extensions.Logging;

namespace Limen.Storage.Deployment;

/// <summary>
/// Has each CoA sent by the node that last heard from the session's device, since the device trusts that one. If it is gone,
/// another Policy Service node sends it. Nodes ask each other through the database, and need no other connection.
/// </summary>
public sealed class CoaRelay : ICoaSender, IDisposable
{
    /// <summary>An errand that nobody has taken by then goes to the next node.</summary>
    private const string Fresh = "asked_at > now() - interval '2 s'";

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(100);

    /// <summary>Longer than a sender waits for a silent device.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    private readonly ConcurrentDictionary<Guid, TaskCompletionSource<CoaResult?>> _asked = [];
    private readonly PostgresDatabase _database;
    private readonly IDeployment _deployment;
    private readonly ICoaSender _local;
    private readonly string _name;
    private readonly Worker _worker;

    public CoaRelay(DataDirectory directory, IDeployment deployment, ICoaSender local, ILogger log)
    {
        (_database, _deployment, _local, _name) = (NodeTable.Open(directory), deployment, local, deployment.Self.Name);
        _worker = new("CoA relay", PollInterval, Poll, log);
    }

    public async Task<CoaResult> SendAsync(Session session, CoaAction action)
    {
        var runners = _deployment.Nodes.Where(node => node.IsConnected && node.Has(Personas.PolicyService))
            .Select(node => node.Name)
            .OrderBy(name => name == session.Connection.Nas.Node ? 0 : name == _name ? 1 : 2);
        foreach (var runner in runners.TakeWhile(name => name != _name))
        {
            if (await AskAsync(runner, session, action) is { } result)
            {
                return result;
            }
        }

        return await _local.SendAsync(session, action);
    }

    public void Dispose()
    {
        _worker.Dispose();
        _database.Dispose();
    }

    private async Task<CoaResult?> AskAsync(string runner, Session session, CoaAction action)
    {
        var (id, writer) = (Guid.NewGuid(), new FieldWriter());
        var answer = _asked[id] = new(TaskCreationOptions.RunContinuationsAsynchronously);
        SessionCodec.Write(writer, session);
        try
        {
            _database.Read(sql =>
                sql.Execute("INSERT INTO errands VALUES ($1, $2, $3, $4, $5)", id, _name, runner, writer.Take(), (int)action));
            return await answer.Task.WaitAsync(Patience);
        }
        catch (Exception e) when (e is StorageUnavailableException or TimeoutException)
        {
            return null;
        }
        finally
        {
            _asked.TryRemove(id, out _);
        }
    }

    private void Poll()
    {
        var errands = _database.Read(sql => sql.Query(
            $"UPDATE errands SET taken = true WHERE runner = $1 AND NOT taken AND {Fresh} RETURNING id, session, action",
            row => (Id: row.GetGuid(0), Session: SessionCodec.Read(new((byte[])row.GetValue(1))),
                Action: (CoaAction)row.GetInt64(2)),
            _name));
        errands.ForEach(errand => _ = RunAsync(errand.Id, errand.Session, errand.Action));
        if (_asked.IsEmpty)
        {
            return;
        }

        var over = _database.Read(sql => sql.Query(
            $"""
            DELETE FROM errands WHERE asked_at < now() - interval '1 min'
                OR (asker = $1 AND (done IS NOT NULL OR NOT (taken OR {Fresh})))
            RETURNING id, done, explanation
            """,
            row => (Id: row.GetGuid(0), Result: row.IsDBNull(1) ? null : new CoaResult(row.GetInt64(1) == 1, row.GetString(2))),
            _name));
        over.ForEach(errand => _asked.GetValueOrDefault(errand.Id)?.TrySetResult(errand.Result));
    }

    // If the answer cannot be stored, the asker gives up and sends the CoA another way.
    private async Task RunAsync(Guid id, Session session, CoaAction action)
    {
        var (done, explanation) = await _local.SendAsync(session, action);
        _database.Read(sql => sql.Execute("UPDATE errands SET done = $2, explanation = $3 WHERE id = $1", id, done, explanation));
    }
}
