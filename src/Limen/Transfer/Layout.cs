using Limen.Core.Configuration;
using Limen.Tables;

namespace Limen.Transfer;

/// <summary>How one kind of object is laid out as a table. The first column identifies the object.</summary>
/// <param name="Columns">The columns, in the order of an export.</param>
/// <param name="Start">
/// The existing object that a first cell names, or a new one. It throws <see cref="FormatException"/>.
/// </param>
internal sealed record Layout<T>(IReadOnlyList<Column<T>> Columns, Func<string, ConfigSnapshot, T> Start) where T : Entity
{
    public string Noun { get; } = EntityKind.Of(typeof(T)).Label;

    public Column<T> Key => Columns[0];

    public string PlainHeader =>
        string.Join(',', Columns.Where(column => column.NeededBy is null).Select(column => column.Header));

    public bool IsHeader(Row row) => row.Cells.Any(Key.Matches);

    /// <summary>The header and then a row for each object. Secrets are empty cells unless they are asked for.</summary>
    public IEnumerable<string[]> Rows(ConfigSnapshot config, bool withSecrets)
    {
        var all = config.All<T>();
        var columns = Columns.Where(column => column.NeededBy is null || all.Any(column.NeededBy)).ToList();
        return all
            .Select(
                entity => columns.Select(column => column.IsSecret && !withSecrets ? "" : column.Write(entity, config)).ToArray())
            .Prepend([.. columns.Select(column => column.Header)]);
    }
}
