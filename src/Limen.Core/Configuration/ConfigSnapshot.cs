using Limen.Core.Devices;
using Limen.Core.Identities;
using Limen.Core.Policy;

namespace Limen.Core.Configuration;

/// <summary>The whole configuration at one moment. It never changes, so a login reads it without a lock.</summary>
public sealed class ConfigSnapshot
{
    /// <summary>For the trees of groups and profiles.</summary>
    internal const int MaxDepth = 8;

    private readonly Table[] _tables;
    private readonly IRadiusVocabulary? _radius;
    private readonly Derived<DeviceDirectory> _devices = new();
    private readonly Derived<PolicyAttributes> _attributes = new();
    private readonly Derived<CompiledPolicy> _policy = new();

    private ConfigSnapshot(Table[] tables, IRadiusVocabulary? radius) => (_tables, _radius) = (tables, radius);

    /// <summary>The next snapshot, which keeps whatever was derived from objects other than the one that changed.</summary>
    private ConfigSnapshot(Table[] tables, ConfigSnapshot previous, Entity changed) : this(tables, previous._radius)
    {
        PolicyRevision = previous.PolicyRevision;
        var isData = changed is Endpoint or User or NetworkDevice or AncAssignment;
        var definesNoAttribute = isData || changed is PolicySet or AuthorizationProfile or LibraryCondition or DownloadableAcl;
        _devices = changed is NetworkDevice or DeviceGroup ? _devices : previous._devices;
        _attributes = definesNoAttribute ? previous._attributes : _attributes;
        _policy = isData ? previous._policy : _policy;
    }

    public static ConfigSnapshot Empty { get; } = Of([]);

    /// <summary>The latest <see cref="Revision"/> that it holds. A draft keeps the number of what it was made from.</summary>
    public long PolicyRevision { get; private set; }

    public DeviceDirectory Devices => _devices.Value ??= new(All<NetworkDevice>(), All<DeviceGroup>());

    public SystemSettings Settings => All<SystemSettings>().Find(SystemSettings.SingletonId)!;

    /// <summary>What conditions can test.</summary>
    public PolicyAttributes Attributes => _attributes.Value ??= new(this);

    /// <summary>The RADIUS dictionary.</summary>
    public IReadOnlyList<IRadiusTerm> Radius => _radius?.Terms ?? [];

    internal CompiledPolicy Policy => _policy.Value ??= new(this);

    /// <summary>A snapshot of these objects. Without a vocabulary, a policy cannot name RADIUS attributes.</summary>
    public static ConfigSnapshot Of(IEnumerable<Entity> entities, IRadiusVocabulary? radius = null)
    {
        var byType = entities.ToLookup(entity => entity.GetType());
        return new([.. EntityKind.All.Select(kind => kind.Load(byType[kind.Type]))], radius);
    }

    /// <summary>Compiles now what logins need, so that the first after a change does not wait for it.</summary>
    public ConfigSnapshot Prepare()
    {
        _ = (Devices, Policy);
        return this;
    }

    /// <summary>The same configuration under another <see cref="PolicyRevision"/>, for the store that counts them.</summary>
    public ConfigSnapshot Numbered(long policyRevision)
    {
        var copy = (ConfigSnapshot)MemberwiseClone();
        copy.PolicyRevision = policyRevision;
        return copy;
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

    /// <summary>
    /// A copy with the object added or replaced, unchecked. Changes that need checking go through a ConfigEdit.
    /// </summary>
    public ConfigSnapshot With(Entity entity) => Changing(entity, table => table.With(entity));

    public ConfigSnapshot Without(Entity entity) => Changing(entity, table => table.Without(entity.Id));

    /// <summary>An object of a tree, then its parent, and so on. It ends one step past the limit even in a loop.</summary>
    internal IEnumerable<T> Lineage<T>(T? entity, Func<T, Guid?> parentOf) where T : Entity
    {
        for (var depth = 0; entity is not null && depth <= MaxDepth; depth++)
        {
            yield return entity;
            entity = parentOf(entity) is { } parent ? All<T>().Find(parent) : null;
        }
    }

    private ConfigSnapshot Changing(Entity entity, Func<Table, Table> change)
    {
        Table[] tables = [.. _tables];
        var index = EntityKind.IndexOf(entity.GetType());
        tables[index] = change(tables[index]);
        return new(tables, this, entity);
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
