using Limen.Core;
using Limen.Core.Configuration;
using Limen.Tables;
using Limen.Text;

namespace Limen.Transfer;

/// <summary>Applies one table to the configuration, and traces every mistake back to its line and column.</summary>
internal sealed class Import<T> where T : Entity
{
    private const int ProgressRows = 20_000;

    private readonly Layout<T> _layout;
    private readonly Sheet _sheet;
    private readonly string _file;
    private readonly Column<T>?[] _columns;
    private readonly int _keyIndex;
    private readonly List<(int Line, int Index, string Message)> _mistakes = [];
    private readonly Dictionary<Guid, int> _lines = [];
    private readonly Dictionary<Guid, (int Line, int Index)> _groupOrigins = [];

    public Import(Layout<T> layout, byte[] content, string file)
    {
        (_layout, _file) = (layout, file);
        _sheet = TableReader.Read(content, file, layout.IsHeader) ?? throw new OperatorException(
            $"{file} has no header with a '{layout.Key.Header}' column. "
            + $"A file of {layout.Noun}s begins with: {layout.PlainHeader}");
        _columns = [.. _sheet.Header.Cells.Select(header => layout.Columns.FirstOrDefault(column => column.Matches(header)))];
        _keyIndex = Array.IndexOf(_columns, layout.Key);
        if (_columns.OfType<Column<T>>().CountBy(
            column => column.Header).FirstOrDefault(use => use.Value > 1).Key is { } repeated)
        {
            throw new OperatorException($"{file}, line {_sheet.Header.Line}: the column '{repeated}' is there twice.");
        }
    }

    /// <summary>What was assumed or left out, which the operator should see although it stops nothing.</summary>
    public IEnumerable<string> Notes => _sheet.Header.Cells
        .Where((header, index) => _columns[index] is null && !string.IsNullOrWhiteSpace(header))
        .Select(header => $"the column {Printable.Quote(header)} is not one of "
            + $"{string.Join(", ", _layout.Columns.Select(column => column.Header))}, and was skipped")
        .Concat(_sheet.Notes)
        .Select(note => $"{_file}: {note}.");

    /// <summary>
    /// Puts every row into the edit. If one cannot be read, this throws with those mistakes and all that validation finds.
    /// </summary>
    public void Apply(ConfigEdit edit, Action<int> progress)
    {
        var count = 0;
        foreach (var row in _sheet.Rows)
        {
            Apply(row, edit);
            if (++count % ProgressRows == 0)
            {
                progress(count);
            }
        }

        if (_mistakes.Count > 0)
        {
            throw Refusal(edit.Validate());
        }
    }

    public OperatorException Refusal(IReadOnlyList<Problem> problems)
    {
        // A cell that could not be read left its field empty, which validation would report a second time.
        var unread = _mistakes.Select(mistake => (mistake.Line, mistake.Index)).ToHashSet();
        var all = _mistakes.Concat(problems.Select(Locate).Where(mistake => !unread.Contains((mistake.Line, mistake.Index))))
            .ToList();
        var lines = all.OrderBy(mistake => (mistake.Line, mistake.Index))
            .Select(mistake => $"{_file}, line {mistake.Line}{NameColumn(mistake.Index)}: {Printable.Escape(mistake.Message)}.");
        return new(string.Join('\n', lines.Append($"{Printable.Count(all.Count, "mistake")}. Nothing was imported.")));
    }

    public string Summary(IReadOnlyList<Change> changes)
    {
        var added = changes.Count(change => change is { Before: null, After: T });
        var updated = changes.Count(change => change.Before is T);
        var groups = changes.Count - added - updated;
        return $"{Printable.Count(_lines.Count, _layout.Noun)}: {added:N0} added, {updated:N0} updated, "
            + $"{_lines.Count - added - updated:N0} unchanged{(groups == 0 ? "" : $"; {Printable.Count(groups, "new group")}")}.";
    }

    private void Apply(Row row, ConfigEdit edit)
    {
        if ((row.Damage ?? FindSurplus(row)) is { } damage)
        {
            _mistakes.Add((row.Line, damage.Index, damage.Message));
            return;
        }

        if (Start(row, edit.Config) is not { } entity)
        {
            return;
        }

        for (var index = 0; index < Math.Min(row.Cells.Length, _columns.Length); index++)
        {
            entity = _columns[index] is { } column ? ApplyCell(entity, column, row, index, edit) : entity;
        }

        _lines[edit.Put(entity).Id] = row.Line;
    }

    private Damage? FindSurplus(Row row)
    {
        return row.Width > _sheet.Header.Width
            ? new(row.Width - 1, "the row has more cells than the header. Put quotes around a value that holds the separator")
            : null;
    }

    private T? Start(Row row, ConfigSnapshot config)
    {
        try
        {
            var key = row.Cells.ElementAtOrDefault(_keyIndex)?.Trim();
            var entity = string.IsNullOrEmpty(key)
                ? throw new FormatException("a value is required")
                : _layout.Start(key, config);
            return _lines.TryGetValue(entity.Id, out var first)
                ? throw Values.Refuse(key, $"is on line {first} as well")
                : entity;
        }
        catch (FormatException exception)
        {
            _mistakes.Add((row.Line, _keyIndex, exception.Message));
            return null;
        }
    }

    private T ApplyCell(T entity, Column<T> column, Row row, int index, ConfigEdit edit)
    {
        var before = edit.Config;
        try
        {
            entity = column.Read(entity, column.IsSecret ? row.Cells[index] : row.Cells[index].Trim(), edit);
        }
        catch (FormatException exception)
        {
            _mistakes.Add((row.Line, index, exception.Message));
        }

        if (edit.Config != before)
        {
            foreach (var group in Memberships.GroupIdsOf(entity).Where(id => before.Find(id) is null))
            {
                _groupOrigins[group] = (row.Line, index);
            }
        }

        return entity;
    }

    private (int Line, int Index, string Message) Locate(Problem problem)
    {
        if (_groupOrigins.TryGetValue(problem.Entity.Id, out var origin))
        {
            return (origin.Line, origin.Index, $"{Printable.Quote(problem.Entity.Name)} cannot name a group: {problem.Message}");
        }

        var line = _lines[problem.Entity.Id];
        var index = Array.FindIndex(_columns, column => column?.Field == problem.Field);
        var absent = _layout.Columns.FirstOrDefault(column => column.Field == problem.Field)?.Header ?? problem.Field;
        return (line, index, index >= 0 ? problem.Message : $"{problem.Message}, and the file has no column '{absent}'");
    }

    private string NameColumn(int index) =>
        index < 0 ? "" : $", column {index + 1}{(_columns.ElementAtOrDefault(index) is { } column ? $" ({column.Header})" : "")}";
}
