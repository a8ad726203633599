using Limen.Core.Configuration;
using Limen.Web.Console.Parts;
using Limen.Web.Console.Shell;

namespace Limen.Web.Console.Objects;

/// <summary>One page of a list.</summary>
/// <param name="Kind">Of what.</param>
/// <param name="Within">The group or other object that the list is narrowed to the users of.</param>
/// <param name="Rows">Those on this page.</param>
/// <param name="Total">The matches on all pages.</param>
/// <param name="IsLong">Whether a search looks only at the beginnings of names.</param>
internal sealed record Listing(ObjectKind Kind, Entity? Within, IReadOnlyList<Entity> Rows, int Total, bool IsLong)
{
    /// <summary>Up to this many rows a search reads every column. Beyond, it takes the index of names, and never scans.</summary>
    public const int MostScanned = 2000;

    public static Listing Of(ObjectKind kind, Visit visit)
    {
        var (config, table) = (visit.Config, visit.Config.All(kind.Kind));
        var within = visit.Query("in") is not { } id ? null
            : (Guid.TryParse(id, out var target) ? config.Find(target) : null) ?? throw RefusalException.NotFound("such group");
        var rows = within is null ? table.Entities : table.Using(within.Id);
        var (start, end, isLong) = (0, rows.Count, rows.Count > MostScanned);
        if (visit.Query("q") is { } search)
        {
            var name = kind.Spell(search);
            if (within is null && kind.Identify(search, config) is { } meant)
            {
                (rows, end) = ([meant], 1);
            }
            else if (isLong)
            {
                (start, end) = (FirstAbove(rows, name, -1), FirstAbove(rows, name, 0));
            }
            else
            {
                rows = [.. rows.Where(row => Holds(row.Name, name) || Holds(row.Name, search) || Holds(row.Description, search)
                    || kind.CellsOf(row, config).Any(cell => Holds(cell.Text, search)))];
                end = rows.Count;
            }
        }

        var first = start + ((visit.PageNumber - 1) * Pager.Size);
        var page = Enumerable.Range(first, Math.Clamp(end - first, 0, Pager.Size)).Select(index => rows[index]);
        return new(kind, within, [.. page], end - start, isLong);
    }

    private static bool Holds(string? text, string part) => text?.Contains(part, StringComparison.OrdinalIgnoreCase) == true;

    /// <summary>The first row whose name's beginning compares with the prefix as more than <paramref name="order"/>.</summary>
    private static int FirstAbove(IReadOnlyList<Entity> rows, string prefix, int order)
    {
        var (low, high) = (0, rows.Count);
        while (low < high)
        {
            var middle = low + ((high - low) / 2);
            var place = string.Compare(rows[middle].Name, 0, prefix, 0, prefix.Length, StringComparison.OrdinalIgnoreCase);
            (low, high) = Math.Sign(place) > order ? (low, middle) : (middle + 1, high);
        }

        return low;
    }
}
