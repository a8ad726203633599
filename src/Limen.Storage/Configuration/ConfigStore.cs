using Limen.Core.Audit;
using Limen.Core.Configuration;
using Limen.Core.Operations;
using Limen.Core.Policy;
using Limen.Storage.Database;
using Microsoft.Extensions.Logging;

namespace Limen.Storage.Configuration;

/// <summary>The configuration, in memory and in its database. Any number of processes may have it open and change it.</summary>
public sealed class ConfigStore : IConfigStore, IConfigFeed, IConfigHistory, IStatusSource, IDisposable
{
    private const int PageSize = 4096;

    private static readonly TimeSpan FollowInterval = TimeSpan.FromMilliseconds(100);

    /// <summary>How long a change waits for another process's, such as a large import.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private static readonly Dictionary<string, EntityKind> Kinds = EntityKind.All.ToDictionary(kind => kind.Key);

    private readonly SemaphoreSlim _changing = new(1);
    private readonly SqliteDatabase _database;
    private readonly EntityJson _json;
    private readonly IRadiusVocabulary? _radius;
    private readonly TimeProvider _time;
    private readonly ILogger _log;
    private Worker? _follower;
    private volatile ConfigSnapshot _current = ConfigSnapshot.Empty;
    private long _revision;

    private ConfigStore(
        DataDirectory directory, SqliteDatabase database, IRadiusVocabulary? radius, TimeProvider time, ILogger log)
    {
        (_database, _radius, _time, _log) = (database, radius, time, log);
        _json = new(SecretSealer.Open(directory.SealingKey, database));
        database.Read(CatchUp);
        if (BuiltIns.MissingFrom(_current).Any())
        {
            Commit(Actor.Server, "add built-in objects", edit =>
                BuiltIns.MissingFrom(edit.Config).ToList().ForEach(e => edit.Put(e)), false);
        }

        Audit = new(database, time, log);
    }

    public event Action<IReadOnlyList<Change>>? Published;

    public ConfigSnapshot Current => _current;

    public AuditLog Audit { get; }

    /// <summary>Opens the configuration, making it with the built-in objects if there is none.</summary>
    /// <exception cref="Core.OperatorException">The database or its key cannot be used.</exception>
    public static ConfigStore Open(DataDirectory directory, IRadiusVocabulary? radius, TimeProvider time, ILogger log)
    {
        var database = new SqliteDatabase(directory.ConfigDatabase, ConfigSchema.Migrations, Patience, PageSize);
        try
        {
            return new(directory, database, radius, time, log);
        }
        catch
        {
            database.Dispose();
            throw;
        }
    }

    /// <summary>From now on, picks up what other processes change.</summary>
    public void Follow()
    {
        _current.Prepare();
        _follower ??= new("configuration feed", FollowInterval, Refresh, _log);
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

    public IEnumerable<HealthCheck> Health() => _follower is null ? [] : [_follower.Health];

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
        Audit.Dispose();
        _database.Dispose();
        _changing.Dispose();
    }

    private static string Describe(IReadOnlyList<Change> changes) => changes.Count <= 3
        ? string.Join(", ", changes.Select(change => $"{EntityKind.Of(change.Entity.GetType()).Label} '{change.Entity.Name}'"))
        : string.Join(
            ", ", changes.CountBy(change => EntityKind.Of(change.Entity.GetType())).Select(k => $"{k.Value} × {k.Key.Label}"));

    /// <summary>Only a server has logins to prepare for.</summary>
    private ConfigSnapshot Ready(ConfigSnapshot config) => _follower is null ? config : config.Prepare();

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
            foreach (var (entity, after) in changes.Select(c => (c.Entity, c.After)).OrderBy(c => c.Entity.Id))
            {
                sql.Execute(
                    "INSERT INTO config VALUES ($1, $2, $3, $4) ON CONFLICT (id) DO UPDATE SET kind = $2, revision = $3, body = $4",
                    entity.Id.ToByteArray(bigEndian: true),
                    EntityKind.Of(entity.GetType()).Key,
                    _revision + 1,
                    after is null ? null : _json.Write(after));
            }

            if (!ReferenceEquals(actor, Actor.Profiler))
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

    // One statement reads one state of the database, so no change is ever seen in part.
    private ConfigSnapshot CatchUp(Sql sql)
    {
        const string Columns = "revision, kind, body, id, (SELECT max(number) FROM history)";
        var (newest, policyRevision) = (_revision, _current.PolicyRevision);
        if (newest == 0)
        {
            var entities = sql.Query($"SELECT {Columns} FROM config", Read).OfType<Entity>();
            (_current, _revision) = (ConfigSnapshot.Of(entities, _radius).Numbered(policyRevision), newest);
            return _current;
        }

        var config = _current;
        var rows = sql.Query(
            $"SELECT {Columns} FROM config WHERE revision > $1",
            row => (Entity: Read(row), Id: new Guid(row.GetFieldValue<byte[]>(3), bigEndian: true)),
            _revision);
        if (rows.Count > 0)
        {
            var changes = rows.Select(row => new Change(config.Find(row.Id), row.Entity))
                .Where(c => (c.Before ?? c.After) is not null).ToList();
            config = changes.Aggregate(config, (next, change) =>
                change.After is null ? next.Without(change.Entity) : next.With(change.After));
            (_current, _revision) = (Ready(config.Numbered(policyRevision)), newest);
            Published?.Invoke(changes);
        }

        return _current;

        Entity? Read(Microsoft.Data.Sqlite.SqliteDataReader row)
        {
            (newest, policyRevision) = (Math.Max(newest, row.GetInt64(0)), row.GetInt64(4));
            return row.IsDBNull(2) ? null : _json.Read(Kinds[row.GetString(1)], row.GetString(2));
        }
    }
}
