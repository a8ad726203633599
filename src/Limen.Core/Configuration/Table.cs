using System.Collections;
using System.Runtime.InteropServices;
using Limen.Core.Collections;

namespace Limen.Core.Configuration;

/// <summary>All objects of one kind, for code that handles every kind alike.</summary>
public abstract class Table
{
    public abstract IReadOnlyList<Entity> Entities { get; }

    public abstract Entity? Find(Guid id);

    public abstract Entity? Find(string name);

    /// <summary>The objects that use <paramref name="target"/>, in order of name.</summary>
    public abstract IReadOnlyList<Entity> Using(Guid target);

    /// <summary>The objects whose name begins with <paramref name="prefix"/>, ignoring case, in order of name.</summary>
    public abstract IReadOnlyList<Entity> StartingWith(string prefix);

    internal abstract IReadOnlyList<Entity> Namesakes(Entity entity);

    internal abstract Table With(Entity entity);

    internal abstract Table Without(Guid id);
}

/// <summary>
/// All objects of one kind, immutable and in order of name. Every look-up, the n-th object, and a copy with one change cost
/// O(log n), so a million endpoints are as quick to page through and to edit as a thousand.
/// </summary>
public sealed class Table<T> : Table, IReadOnlyList<T> where T : Entity
{
    private readonly SortedIndex<T> _byId;
    private readonly SortedIndex<T> _byName;
    private readonly SortedIndex<(Guid Target, T User)> _byReference;

    internal Table(T[] entities)
    {
        _byId = new((a, b) => a.Id.CompareTo(b.Id), entities);
        _byName = new(ByName, entities);
        _byReference = new(
            (a, b) => a.Target != b.Target ? a.Target.CompareTo(b.Target) : ByName(a.User, b.User),
            InOrderOfTarget(entities));
    }

    private Table(SortedIndex<T> byId, SortedIndex<T> byName, SortedIndex<(Guid, T)> byReference) =>
        (_byId, _byName, _byReference) = (byId, byName, byReference);

    public int Count => _byName.Count;

    public override IReadOnlyList<T> Entities => this;

    public T this[int index] => _byName.At(index);

    public override T? Find(Guid id) => _byId.Find(id, static (entity, key) => entity.Id.CompareTo(key));

    public override T? Find(string name) =>
        _byName.Find(name, static (entity, key) => string.Compare(entity.Name, key, StringComparison.OrdinalIgnoreCase));

    public override IReadOnlyList<T> Using(Guid target) =>
        new Slice<(Guid Target, T User)>(
            _byReference, _byReference.Range(target, (e, key) => e.Target.CompareTo(key)), e => e.User);

    public override IReadOnlyList<T> StartingWith(string prefix) => new Slice<T>(
        _byName,
        _byName.Range(prefix, (entity, key) =>
            string.Compare(entity.Name, 0, key, 0, key.Length, StringComparison.OrdinalIgnoreCase)),
        entity => entity);

    public IEnumerator<T> GetEnumerator() => _byName.From(0).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    internal T? Find<TKey>(TKey key, Func<T, TKey, int> compareName) => _byName.Find(key, compareName);

    internal override IReadOnlyList<T> Namesakes(Entity entity) =>
        new Slice<T>(_byName, _byName.Range(entity, (other, key) => other.CompareName(key)), other => other);

    internal override Table<T> With(Entity entity)
    {
        var (item, rest) = ((T)entity, Without(entity.Id));
        return new(
            rest._byId.With(item),
            rest._byName.With(item),
            item.References.Aggregate(rest._byReference, (index, target) => index.With((target, item))));
    }

    internal override Table<T> Without(Guid id) => Find(id) is not { } old ? this : new(
        _byId.Without(old),
        _byName.Without(old),
        old.References.Aggregate(_byReference, (index, target) => index.Without((target, old))));

    // The entities are in order of name by now, and grouping keeps that, which spares a million comparisons of names.
    private static (Guid, T)[] InOrderOfTarget(T[] entities)
    {
        var users = new Dictionary<Guid, List<T>>();
        foreach (var entity in entities)
        {
            foreach (var target in entity.References)
            {
                var list = CollectionsMarshal.GetValueRefOrAddDefault(users, target, out _) ??= [];
                if (list.Count == 0 || !ReferenceEquals(list[^1], entity))
                {
                    list.Add(entity);
                }
            }
        }

        return [.. users.OrderBy(group => group.Key).SelectMany(group => group.Value, (group, user) => (group.Key, user))];
    }

    // The id breaks ties, so that an edit can hold two namesakes until validation refuses it.
    private static int ByName(T a, T b) => a.CompareName(b) is not 0 and var order ? order : a.Id.CompareTo(b.Id);

    private sealed class Slice<TItem>(SortedIndex<TItem> items, (int Start, int Count) range, Func<TItem, T> entity)
        : IReadOnlyList<T>
    {
        public int Count => range.Count;

        public T this[int index] => entity(items.At(range.Start + index));

        public IEnumerator<T> GetEnumerator() => items.From(range.Start).Take(range.Count).Select(entity).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
