using Limen.Core.Configuration;
using Limen.Tables;
using Limen.Web.Ers;

namespace Limen.Transfer;

/// <summary>How one kind of object is laid out as a table. The first column identifies the object.</summary>
/// <param name="Columns">The columns, in the order in which they are exported and applied.</param>
/// <param name="Start">
/// The existing object that a first cell names, or a new one. It throws <see cref="FormatException"/>.
/// </param>
internal sealed record Layout<T>(IReadOnlyList<Column<T>> Columns, Func<string, ConfigSnapshot, T> Start) where T : Entity
{
    public string Noun { get; } = EntityKind.Of(typeof(T)).Label;

    /// <summary>Whether it is one of ISE's, whose headers go by their <see cref="Labels"/>.</summary>
    public bool IsTemplate { get; init; }

    /// <summary>
    /// The columns that are ERS fields belong to this resource. Of the object that it makes, a part is adopted.
    /// </summary>
    public (string Resource, Func<T, T, T> Adopt)? Ers { get; init; }

    /// <summary>The names of the custom attributes in use, and the column for one.</summary>
    public (Func<ConfigSnapshot, IEnumerable<string>> Names, Func<string, Column<T>> Column)? Custom { get; init; }

    public Column<T> Key => Columns[0];

    public string PlainHeader =>
        string.Join(',', Columns.Where(column => column.NeededBy is null).Select(column => column.Header));

    public bool IsHeader(Row row) => row.Cells.Any(header => Key.Matches(LabelOf(header)));

    public string LabelOf(string header) => IsTemplate ? Labels.Of(header) : header;

    public Column<T>? Find(string header) =>
        Custom is { } custom && header.Trim().Split('.', 2) is [var prefix, { Length: > 0 } name]
            && prefix.Equals("CUSTOM", StringComparison.OrdinalIgnoreCase)
            ? custom.Column(name)
            : Columns.FirstOrDefault(column => column.Matches(LabelOf(header)));

    /// <summary>The header and then a row for each object. Secrets are empty cells unless they are asked for.</summary>
    public IEnumerable<string[]> Rows(ConfigSnapshot config, bool withSecrets)
    {
        // Importing an endpoint enrols it, so those that were only seen stay out of the file.
        var all = config.All<T>().Where(entity => entity is not Core.Identities.Endpoint { Seen: true });
        var columns = Columns.Where(column => column.NeededBy is null || all.Any(column.NeededBy))
            .Concat(Custom is { } custom ? custom.Names(config).Select(custom.Column) : [])
            .ToList();
        return all.Select(Cells).Prepend([.. columns.Select(column => column.Header)]);

        string[] Cells(T entity)
        {
            var document = Ers is { } ers ? ErsObjects.Describe(ers.Resource, entity, config, withSecrets) : [];
            return [.. columns.Select(column => column switch
            {
                { IsSecret: true } when !withSecrets => "",

                // What the API shows to nobody is not exported either.
                { Ers: { } cell } =>
                    cell.Get(document, column.Field) is var text && column.IsSecret && text == Secret.Mask ? "" : text,
                _ => column.Write(entity, config),
            })];
        }
    }
}
