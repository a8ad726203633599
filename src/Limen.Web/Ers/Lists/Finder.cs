using System.Collections;
using Limen.Core.Configuration;
using Limen.Web.Ers.Model;

namespace Limen.Web.Ers.Lists;

/// <summary>
/// Finds a query's matches in ascending order. An index answers in logarithmic time: the narrowest index of references, cut
/// down by every filter on a range of names. What remains takes one scan, which later pages find in the cache.
/// </summary>
internal sealed class Finder
{
    /// <summary>Up to this many rows, filtering or merging again is not worth a place in the cache.</summary>
    private const int FewRows = 200;

    /// <summary>Above this many rows, sorting the union of indexed matches costs about as much as a scan.</summary>
    private const int MostMerged = 20_000;

    private readonly ScanCache _cache = new();

    public IReadOnlyList<Entity> Find(Resource resource, ListQuery query, ConfigSnapshot config)
    {
        var listed = resource.Listed(config);
        var table = resource.TableIn(config);
        IReadOnlyList<Entity>? Users(Filter filter) =>
            table is not null && ReferenceEquals(listed, table.Entities) ? filter.Users(table, config) : null;

        if (query.AnyFilter)
        {
            var sets = Array.ConvertAll(query.Filters, filter => filter.IsRange ? Cut(listed, filter) : Users(filter));
            var cost = sets.Sum(set => (long?)set?.Count ?? int.MaxValue);
            return cost <= MostMerged
                ? Finish(cost,
                    sets.SelectMany(set => set!).DistinctBy(e => e.Id).OrderBy(e => e.Name, StringComparer.OrdinalIgnoreCase))
                : Finish(listed.Count, listed.Where(entity => Any(query.Filters, entity, config, wanted: true)));
        }

        var (rows, answered) = (listed, (Filter?)null);
        foreach (var filter in query.Filters)
        {
            if (Users(filter) is { } users && users.Count <= rows.Count)
            {
                (rows, answered) = (users, filter);
            }
        }

        rows = query.Filters.Where(filter => filter.IsRange).Aggregate(rows, Cut);
        var rest = Array.FindAll(query.Filters, filter => !filter.IsRange && filter != answered);
        return rest.Length == 0 && query.SortKey.IsName
            ? rows
            : Finish(rows.Count, rows.Where(entity => !Any(rest, entity, config, wanted: false)));

        Entity[] Finish(long cost, IEnumerable<Entity> matches)
        {
            Entity[] Scan() => [.. Sorted(matches, query.SortKey, config)];
            return cost <= FewRows || table is null ? Scan() : _cache.Get(resource, query, config, Scan);
        }
    }

    private static bool Any(Filter[] filters, Entity entity, ConfigSnapshot config, bool wanted)
    {
        foreach (var filter in filters)
        {
            if (filter.Matches(entity, config) == wanted)
            {
                return true;
            }
        }

        return false;
    }

    // The sort is stable, so ties stay in order of name and pages never overlap.
    private static IEnumerable<Entity> Sorted(IEnumerable<Entity> byName, FilterKey key, ConfigSnapshot config) => key switch
    {
        { IsName: true } => byName,
        { Type: KeyType.Number } => byName.OrderBy(entity => Filter.ParseNumber(key.Values(entity, config).FirstOrDefault())),
        _ => byName.OrderBy(entity => key.Values(entity, config).FirstOrDefault() ?? "", StringComparer.OrdinalIgnoreCase),
    };

    private static IReadOnlyList<Entity> Cut(IReadOnlyList<Entity> rows, Filter range)
    {
        var start = FirstAbove(-1, 0);
        return new Window(rows, start, FirstAbove(0, start) - start);

        int FirstAbove(int place, int low)
        {
            var high = rows.Count;
            while (low < high)
            {
                var middle = low + ((high - low) / 2);
                (low, high) = range.Place(rows[middle]) > place ? (low, middle) : (middle + 1, high);
            }

            return low;
        }
    }

    private sealed class Window(IReadOnlyList<Entity> rows, int start, int count) : IReadOnlyList<Entity>
    {
        public int Count => count;

        public Entity this[int index] => rows[start + index];

        public IEnumerator<Entity> GetEnumerator() => Enumerable.Range(start, count).Select(index => rows[index]).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
