using System.Data.Common;
using Limen.Core;
using Limen.Core.Audit;
using Limen.Core.Configuration;
using Limen.Core.Forwarding;
using Limen.Core.Operations;
using Limen.Core.Policy;
using Limen.Storage.Database;
using Limen.Storage.Forwarding;
using Microsoft.Extensions.Logging;

namespace Limen.Storage.Configuration;

/// <summary>The configuration, in memory and in its database. Any number of processes may have it open and change it.</summary>
public sealed class ConfigStore : IConfigStore, IConfigFeed, IConfigHistory, IStatusSource, IDisposable
{
    /// <summary>One statement reads one state of the database, so no change is ever seen in part.</summary>
    private const string Columns = "revision, kind, body, (SELECT max(number) FROM history)";

    private static readonly TimeSpan FollowInterval = TimeSpan.FromMilliseconds(100);

    private static readonly Dictionary<string, EntityKind> Kinds = EntityKind.All.ToDictionary(kind => kind.Key);

    private readonly SemaphoreSlim _changing = new(1);
    private readonly DataDirectory _directory;
    private readonly SqlDatabase _database;
    private readonly EntityJson _json;
    private readonly IRadiusVocabulary? _radius;
    private readonly TimeProvider _time;
    private readonly ILogger _log;
    private Worker? _follower;
    private LocalSnapshot? _snapshot;
    private Worker? _copier;
    private bool _isKeyChecked = true;
    private volatile ConfigSnapshot _current = ConfigSnapshot.Empty;
    private long _revision;

    private ConfigStore(DataDirectory directory, IRadiusVocabulary? radius, TimeProvider time, ILogger log, bool serves)
    {
        (_directory, _database, _radius, _time, _log) = (directory, ConfigSchema.Open(directory), radius, time, log);
        try
        {
            _json = new(OpenSealer(serves));
            (_snapshot?.Database ?? _database).Read(Load);
            if (_isKeyChecked && BuiltIns.MissingFrom(_current).Any())
            {
                Commit(Actor.Server, "add built-in objects", edit =>
                    BuiltIns.MissingFrom(edit.Config).ToList().ForEach(e => edit.Put(e)), false);
            }
        }
        catch
        {
            _snapshot?.Dispose();
            _database.Dispose();
            throw;
        }

        Audit = new(_database, time, log);
    }

    public event Action<IReadOnlyList<Change>>? Published;

    public ConfigSnapshot Current => _current;

    public AuditLog Audit { get; }

    /// <summary>Opens the configuration, making it with the built-in objects if there is none.</summary>
    /// <exception cref="Core.OperatorException">The database or its key cannot be used.</exception>
    public static ConfigStore Open(DataDirectory directory, IRadiusVocabulary? radius, TimeProvider time, ILogger log) =>
        new(directory, radius, time, log, serves: false);

    /// <summary>The same, but if a shared database is away, it begins with what this node last knew.</summary>
    public static ConfigStore OpenToServe(DataDirectory directory, IRadiusVocabulary? radius, TimeProvider time, ILogger log) =>
        new(directory, radius, time, log, serves: true);

    /// <summary>From now on, picks up what other processes change.</summary>
    public void Follow()
    {
        _current.Prepare();
        _follower ??= new("configuration feed", FollowInterval, Refresh, _log);
        if (_database is PostgresDatabase)
        {
            _snapshot ??= new(_directory);
            _copier ??= new("configuration snapshot", FollowInterval, KeepSnapshot, _log);
        }
    }

    public async Task<IReadOnlyList<Change>> ChangeAsync(Actor actor, string action, Action<ConfigEdit> change)
    {
        await _changing.WaitAsync();
        try
        {
            return Commit(actor, action, change, validate: true);
        }
        finally
        {
            _changing.Release();
        }
    }

    public IReadOnlyList<Revision> Revisions(int most) => _database.Read(sql => HistoryTables.Latest(sql, most));

    public ConfigSnapshot At(long revision) =>
        _database.Read(sql => HistoryTables.Rewind(sql, _current, revision, (kind, body) => _json.Read(Kinds[kind], body)));

    /// <summary>How far each receiver has been served, by its id.</summary>
    public IReadOnlyDictionary<Guid, Progress> ReadProgress() => _database.Read(ProgressTable.Read);

    public IEnumerable<HealthCheck> Health() => new[] { _follower, _copier }.OfType<Worker>().Select(worker => worker.Health);

    public IEnumerable<Metric> Metrics() =>
    [
        .. EntityKind.All.Select(kind =>
            new Metric("limen_config_objects", "Configured objects.", MetricKind.Gauge, _current.All(kind).Entities.Count,
                ("kind", kind.Key))),
        new("limen_audit_dropped_total", "Audit records lost because storage was failing.", MetricKind.Counter, Audit.Dropped),
    ];

    public void Dispose()
    {
        _follower?.Dispose();
        _copier?.Finish();
        _snapshot?.Dispose();
        Audit.Dispose();
        _database.Dispose();
        _changing.Dispose();
    }

    internal static EntityKind KindOf(string key, SqlDatabase database) => Kinds.GetValueOrDefault(key)
        ?? throw new OperatorException($"{database.Name} holds objects of a newer release of Limen; run that release.");

    private static string Describe(IReadOnlyList<Change> changes) => changes.Count <= 3
        ? string.Join(", ", changes.Select(change => $"{EntityKind.Of(change.Entity.GetType()).Label} '{change.Entity.Name}'"))
        : string.Join(
            ", ", changes.CountBy(change => EntityKind.Of(change.Entity.GetType())).Select(k => $"{k.Value} × {k.Key.Label}"));

    /// <summary>Only a server has logins to prepare for.</summary>
    private ConfigSnapshot Ready(ConfigSnapshot config) => _follower is null ? config : config.Prepare();

    private SecretSealer OpenSealer(bool serves)
    {
        try
        {
            if (_database is PostgresDatabase && File.Exists(_directory.ConfigDatabase)
                && _database.Read(sql => sql.Number("SELECT count(*) FROM sealing")) == 0)
            {
                throw new OperatorException(
                    $"{_directory.Path} holds an installation on SQLite, and {_database.Name} is empty. "
                    + "Take the data there with 'storage move', or choose another directory with --data.");
            }

            return SecretSealer.Open(_directory.SealingKey, _database);
        }
        catch (StorageUnavailableException e) when (serves && PostgresDatabase.IsAway(e) && File.Exists(_directory.Snapshot))
        {
            (_snapshot, _isKeyChecked) = (new(_directory), false);
            if (_snapshot.IsEmpty)
            {
                throw;
            }

            _log.StartingFromSnapshot(e.Message);
            return SecretSealer.Open(_directory.SealingKey, _snapshot.Database);
        }
    }

    private void KeepSnapshot()
    {
        if (_isKeyChecked)
        {
            _snapshot!.Update((PostgresDatabase)_database, _revision);
        }
    }

    // A change in progress catches up by itself.
    private void Refresh()
    {
        if (_changing.Wait(0))
        {
            try
            {
                _database.Read(CatchUp);
            }
            finally
            {
                _changing.Release();
            }
        }
    }

    private IReadOnlyList<Change> Commit(Actor actor, string action, Action<ConfigEdit> change, bool validate)
    {
        var (config, changes) = _database.Write(sql =>
        {
            var edit = new ConfigEdit(CatchUp(sql), _time.GetUtcNow().UtcDateTime);
            change(edit);
            if (validate && edit.Validate() is { Count: > 0 } problems)
            {
                throw new ConfigRefusedException(problems);
            }

            var changes = edit.Changes;
            sql.ExecuteMany(
                "INSERT INTO config VALUES ($1, $2, $3, $4) ON CONFLICT (id) DO UPDATE SET kind = $2, revision = $3, body = $4",
                changes.OrderBy(c => c.Entity.Id).Select(c => new object?[]
                {
                    c.Entity.Id.ToByteArray(bigEndian: true),
                    EntityKind.Of(c.Entity.GetType()).Key,
                    _revision + 1,
                    c.After is null ? null : _json.Write(c.After),
                }));

            ProgressTable.Follow(sql, changes, edit.Now);

            // The server finds nothing to do when a node that started with it got there first.
            if (!ReferenceEquals(actor, Actor.Profiler) && (changes.Count > 0 || !ReferenceEquals(actor, Actor.Server)))
            {
                var outcome = changes.Count > 0 ? AuditRecord.Done : "nothing changed";
                AuditLog.Insert(sql, new(edit.Now, actor, action, Describe(changes), outcome), changes.Count > 0);
            }

            var number = edit.Config.PolicyRevision;
            if (changes.Where(c => ConfigHistory.Kinds.Contains(EntityKind.Of(c.Entity.GetType()))).ToList() is [_, ..] kept)
            {
                HistoryTables.Add(sql, new(++number, edit.Now, actor, action, Describe(kept)), kept, _json);
            }

            return (Ready(edit.Config.Numbered(number)), changes);
        });

        if (changes.Count > 0)
        {
            (_current, _revision) = (config, _revision + 1);
            Published?.Invoke(changes);
        }

        return changes;
    }

    private ConfigSnapshot CatchUp(Sql sql)
    {
        if (!_isKeyChecked)
        {
            SecretSealer.Check(_directory.SealingKey, _database, sql);
            _isKeyChecked = true;
        }

        var newest = sql.Number("SELECT max(revision) FROM config");
        if (newest == _revision)
        {
            return _current;
        }

        // A database that was restored has gone back, and then only a whole reading tells what is gone.
        var (config, wentBack) = (_current, newest < _revision);
        var (rows, revision, policyRevision) = ReadSince(sql, wentBack ? 0 : _revision);
        var ids = wentBack ? rows.Select(row => row.Id).ToHashSet() : null;
        var gone = ids is null
            ? []
            : EntityKind.All.SelectMany(kind => config.All(kind).Entities).Where(e => !ids.Contains(e.Id));
        var changes = gone.Select(entity => new Change(entity, null))
            .Concat(rows.Select(row => new Change(config.Find(row.Id), row.Entity)))
            .Where(change => change.Before != change.After).ToList();
        var next = changes.Aggregate(config, (snapshot, change) =>
            change.After is null ? snapshot.Without(change.Entity) : snapshot.With(change.After));
        (_current, _revision) = (Ready(next.Numbered(policyRevision)), revision);
        Published?.Invoke(changes);
        return _current;
    }

    private ConfigSnapshot Load(Sql sql)
    {
        var (entities, policyRevision) = (new List<Entity>(), 0L);
        foreach (var row in sql.Stream($"SELECT {Columns} FROM config", row => (Entity: Read(row), Numbers: NumbersOf(row))))
        {
            (_revision, policyRevision) = (Math.Max(_revision, row.Numbers.Revision), row.Numbers.Policy);
            if (row.Entity is not null)
            {
                entities.Add(row.Entity);
            }
        }

        return _current = ConfigSnapshot.Of(entities, _radius).Numbered(policyRevision);
    }

    private (List<(Guid Id, Entity? Entity)> Rows, long Revision, long PolicyRevision) ReadSince(Sql sql, long revision)
    {
        var (newest, policyRevision) = (revision, 0L);
        var rows = sql.Query(
            $"SELECT {Columns}, id FROM config WHERE revision > $1",
            row =>
            {
                (newest, policyRevision) = (Math.Max(newest, NumbersOf(row).Revision), NumbersOf(row).Policy);
                return (new Guid(row.GetFieldValue<byte[]>(4), bigEndian: true), Read(row));
            },
            revision);
        return (rows, newest, policyRevision);
    }

    private static (long Revision, long Policy) NumbersOf(DbDataReader row) => (row.GetInt64(0), row.GetInt64(3));

    private Entity? Read(DbDataReader row) =>
        row.IsDBNull(2) ? null : _json.Read(KindOf(row.GetString(1), _database), row.GetString(2));
}
