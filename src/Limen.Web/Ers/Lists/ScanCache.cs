using Limen.Core.Configuration;
using Limen.Core.Devices;
using Limen.Core.Identities;
using Limen.Web.Ers.Model;

namespace Limen.Web.Ers.Lists;

/// <summary>The results of the latest scans, each good until a table that it may have read is changed.</summary>
internal sealed class ScanCache
{
    /// <summary>A result takes eight bytes a row, so this is 128 MB at worst with a million endpoints.</summary>
    public const int MaxResults = 16;

    private readonly Lock _gate = new();
    private readonly List<(string Query, Resource Resource, Table[] Tables, Lazy<Entity[]> Rows)> _results = [];

    public Entity[] Get(Resource resource, ListQuery query, ConfigSnapshot config, Func<Entity[]> scan)
    {
        var text = $"{query.SortKey.Name} {query.AnyFilter} {string.Join(' ', query.Filters.AsEnumerable())}";
        Lazy<Entity[]> rows;
        lock (_gate)
        {
            _results.RemoveAll(result => !result.Tables.SequenceEqual(TablesRead(result.Resource, config)));
            var index = _results.FindIndex(result => result.Resource == resource && result.Query == text);
            rows = index < 0 ? new(scan) : _results[index].Rows;
            if (index >= 0 || _results.Count == MaxResults)
            {
                _results.RemoveAt(Math.Max(index, 0));
            }

            _results.Add((text, resource, [.. TablesRead(resource, config)], rows));
        }

        return rows.Value;
    }

    // A key reads its object and what that refers to, and nothing refers to the three kinds that change all day.
    private static IEnumerable<Table> TablesRead(Resource resource, ConfigSnapshot config) => EntityKind.All
        .Where(kind => kind == resource.Kind
            || (kind.Type != typeof(Endpoint) && kind.Type != typeof(User) && kind.Type != typeof(NetworkDevice)))
        .Select(config.All);
}
