using Limen.Core.Devices;
using Limen.Core.Identities;
using Limen.Core.Policy;

namespace Limen.Core.Configuration;

/// <summary>The whole configuration at one moment. It never changes, so a login reads it without a lock.</summary>
public sealed class ConfigSnapshot
{
    private readonly Table[] _tables;
    private readonly Derived<DeviceDirectory> _devices;
    private readonly Derived<CompiledPolicy> _policy;

    private ConfigSnapshot(Table[] tables, Derived<DeviceDirectory> devices, Derived<CompiledPolicy> policy) =>
        (_tables, _devices, _policy) = (tables, devices, policy);

    public static ConfigSnapshot Empty { get; } = Of([]);

    public DeviceDirectory Devices => _devices.Value ??= new(All<NetworkDevice>(), All<DeviceGroup>());

    public SystemSettings Settings => All<SystemSettings>().Find(SystemSettings.SingletonId)!;

    internal CompiledPolicy Policy => _policy.Value ??= new(this);

    public static ConfigSnapshot Of(IEnumerable<Entity> entities)
    {
        var byType = entities.ToLookup(entity => entity.GetType());
        return new([.. EntityKind.All.Select(kind => kind.Load(byType[kind.Type]))], new(), new());
    }

    public Table<T> All<T>() where T : Entity => (Table<T>)_tables[Slot<T>.Index];

    public Table All(EntityKind kind) => _tables[EntityKind.IndexOf(kind.Type)];

    public Endpoint? FindEndpoint(MacAddress mac) =>
        All<Endpoint>().Find(mac.Value, static (endpoint, key) => endpoint.Mac.Value.CompareTo(key));

    /// <summary>The object with this id, of whatever kind.</summary>
    public Entity? Find(Guid id)
    {
        foreach (var table in _tables)
        {
            if (table.Find(id) is { } entity)
            {
                return entity;
            }
        }

        return null;
    }

    /// <summary>A copy with the object added or replaced, unchecked. Changes that need checking go through a ConfigEdit.</summary>
    public ConfigSnapshot With(Entity entity) => Changing(entity, table => table.With(entity));

    public ConfigSnapshot Without(Entity entity) => Changing(entity, table => table.Without(entity.Id));

    private ConfigSnapshot Changing(Entity entity, Func<Table, Table> change)
    {
        Table[] tables = [.. _tables];
        var index = EntityKind.IndexOf(entity.GetType());
        tables[index] = change(tables[index]);
        return new(
            tables,
            entity is NetworkDevice or DeviceGroup ? new() : _devices,
            entity is Endpoint or User or NetworkDevice ? _policy : new());
    }

    /// <summary>Something computed on first use, and shared by later snapshots until what it was made from changes.</summary>
    private sealed class Derived<T> where T : class
    {
        public T? Value { get; set; }
    }

    private static class Slot<T>
    {
        public static readonly int Index = EntityKind.IndexOf(typeof(T));
    }
}
