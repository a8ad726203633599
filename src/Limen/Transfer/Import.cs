using System.Text.Json.Nodes;
using Limen.Core;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Tables;
using Limen.Text;
using Limen.Web.Ers;
using Limen.Web.Ers.Model;

namespace Limen.Transfer;

/// <summary>Applies one table to the configuration, and traces every mistake back to its line and column.</summary>
internal sealed class Import<T> : IImport where T : Entity
{
    private const int ProgressRows = 20_000;

    private readonly Layout<T> _layout;
    private readonly Sheet _sheet;
    private readonly string _file;
    private readonly Column<T>?[] _columns;
    private readonly int _keyIndex;
    private readonly int[] _order;
    private readonly List<(int Line, int Index, string Message)> _mistakes = [];
    private readonly Dictionary<Guid, int> _lines = [];
    private readonly Dictionary<Guid, (int Line, int Index)> _origins = [];

    /// <summary>Reads the file in the layout that knows most of its header; in the first of them, if they know as much.</summary>
    public Import(IReadOnlyList<Layout<T>> layouts, byte[] content, string file)
    {
        _file = file;
        _sheet = TableReader.Read(content, file, row => layouts.Any(layout => layout.IsHeader(row)))
            ?? throw new OperatorException(
                $"{file} has no header with a '{layouts[0].LabelOf(layouts[0].Key.Header)}' column. "
                + $"A file of {layouts[0].Noun}s begins with: {layouts[0].PlainHeader}");
        var headers = _sheet.Header.Cells;
        _layout = layouts.Where(layout => layout.IsHeader(_sheet.Header))
            .MaxBy(layout => headers.Count(header => layout.Find(header) is { IsKept: true }))!;
        _columns = [.. headers.Select(header => _layout.Find(header) is { IsKept: true } column ? column : null)];
        _keyIndex = Array.IndexOf(_columns, _layout.Key);
        _order = [.. Enumerable.Range(0, headers.Length).Where(index => _columns[index] is not null)
            .OrderBy(index => _layout.Columns.TakeWhile(column => !ReferenceEquals(column, _columns[index])).Count())];
        if (_columns.OfType<Column<T>>().CountBy(column => _layout.LabelOf(column.Header), StringComparer.OrdinalIgnoreCase)
            .FirstOrDefault(use => use.Value > 1).Key is { } repeated)
        {
            throw new OperatorException($"{file}, {_sheet.Unit} {_sheet.Header.Line}: the column '{repeated}' is there twice.");
        }

        // With some columns of each layout, one that the operator relies on, such as 'enabled', could go unread.
        var stray = Skipped.FirstOrDefault(header => layouts.Any(layout => layout.Find(header) is { IsKept: true }));
        if (stray is not null && _layout.IsTemplate)
        {
            throw new OperatorException(
                $"{file}, {_sheet.Unit} {_sheet.Header.Line}: the header is that of ISE's template, which has no column "
                + $"{Printable.Quote(stray)}. 'limen export {_layout.Noun}s --template' shows its columns.");
        }
    }

    public IEnumerable<string> Notes => SkippedNotes().Concat(_sheet.Notes).Select(note => $"{_file}: {note}.");

    private IEnumerable<string> Skipped =>
        _sheet.Header.Cells.Where((header, index) => _columns[index] is null && !string.IsNullOrWhiteSpace(header));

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
            .Select(mistake =>
                $"{_file}, {_sheet.Unit} {mistake.Line}{NameColumn(mistake.Index)}: {Printable.Escape(mistake.Message)}.");
        return new(string.Join('\n', lines.Append($"{Printable.Count(all.Count, "mistake")}. Nothing was imported.")));
    }

    public string Summary(IReadOnlyList<Change> changes)
    {
        var added = changes.Count(change => change.Before is null && _lines.ContainsKey(change.Entity.Id));
        var updated = changes.Count(change => change.Before is T);
        var others = changes.Where(change => !_lines.ContainsKey(change.Entity.Id))
            .CountBy(change => NounOf(change.Entity))
            .Select(kind => $"; {Printable.Count(kind.Value, $"new {kind.Key}")}");
        return $"{Printable.Count(_lines.Count, _layout.Noun)}: {added:N0} added, {updated:N0} updated, "
            + $"{_lines.Count - added - updated:N0} unchanged{string.Concat(others)}.";
    }

    private static string NounOf(Entity entity) =>
        EntityKind.Of(entity.GetType()).Label is var label && label.EndsWith(" group", StringComparison.Ordinal)
            ? "group"
            : label;

    private IEnumerable<string> SkippedNotes() => (_layout.IsTemplate, Skipped.Any()) switch
    {
        (true, true) =>
            [$"Limen does not keep these columns: {string.Join(", ", Skipped.Select(Labels.Of).Select(Printable.Escape))}"],
        _ => Skipped.Select(header => $"the column {Printable.Quote(header)} is not one of "
            + $"{string.Join(", ", _layout.Columns.Select(column => column.Header))}, and was skipped"),
    };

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

        var fields = new JsonObject();
        foreach (var index in _order.Where(index => index < row.Cells.Length))
        {
            entity = ApplyCell(entity, fields, row, index, edit);
        }

        _lines[edit.Put(fields.Count == 0 ? entity : ApplyErsFields(entity, fields, row, edit)).Id] = row.Line;
    }

    private T ApplyErsFields(T entity, JsonObject fields, Row row, ConfigEdit edit)
    {
        var (resource, adopt) = _layout.Ers!.Value;
        try
        {
            return adopt(entity, (T)ErsObjects.Put(resource, fields, entity, new(edit.Config)));
        }
        catch (InvalidDocumentException invalid)
        {
            foreach (var mistake in invalid.Mistakes)
            {
                // The other mistakes concern fields that the object had already, which validation names better.
                if (mistake.Split(": ", 2) is [var field, var message] && IndexOf(field) is >= 0 and var index)
                {
                    _mistakes.Add((row.Line, index, message));
                }
            }

            return entity;
        }
    }

    private int IndexOf(string field) =>
        Array.FindIndex(_columns, column => field.Equals(column?.Field, StringComparison.OrdinalIgnoreCase));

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
                : typeof(T) == typeof(Endpoint) && row.NumericCells.Contains(_keyIndex) ? throw Layouts.RefuseNumber(key)
                : _layout.Start(key, config);
            return _lines.TryGetValue(entity.Id, out var first)
                ? throw Values.Refuse(key, $"is on {_sheet.Unit} {first} as well")
                : entity;
        }
        catch (FormatException exception)
        {
            _mistakes.Add((row.Line, _keyIndex, exception.Message));
            return null;
        }
    }

    private T ApplyCell(T entity, JsonObject fields, Row row, int index, ConfigEdit edit)
    {
        var (before, column) = (edit.Config, _columns[index]!);
        try
        {
            var cell = column.IsSecret ? row.Cells[index] : row.Cells[index].Trim();
            entity = column.Read(entity, cell, edit);
            if (column.Ers is { } ers && (column.IsSecret ? Layouts.ReadSecret(cell) is not null : cell.Length > 0))
            {
                ers.Put(fields, column.Field, cell);
            }
        }
        catch (FormatException exception)
        {
            _mistakes.Add((row.Line, index, exception.Message));
        }

        if (edit.Config != before)
        {
            foreach (var group in Memberships.ReferencesOf(entity).Where(id => before.Find(id) is null))
            {
                _origins[group] = (row.Line, index);
            }
        }

        return entity;
    }

    private (int Line, int Index, string Message) Locate(Problem problem)
    {
        if (_origins.TryGetValue(problem.Entity.Id, out var origin))
        {
            var what = $"{Printable.Quote(problem.Entity.Name)} cannot name a {NounOf(problem.Entity)}";
            return (origin.Line, origin.Index, $"{what}: {problem.Message}");
        }

        if (!_lines.TryGetValue(problem.Entity.Id, out var line))
        {
            return (_sheet.Header.Line, -1, problem.ToString());
        }

        var index = IndexOf(problem.Field);
        var absent = _layout.Columns.FirstOrDefault(column => column.Field == problem.Field)?.Header ?? problem.Field;
        return (line, index, index >= 0
            ? problem.Message
            : $"{problem.Message}, and the file has no column '{_layout.LabelOf(absent)}'");
    }

    private string NameColumn(int index) => _columns.ElementAtOrDefault(index) is { } column
        ? $", column {index + 1} ({_layout.LabelOf(column.Header)})"
        : index < 0 ? "" : $", column {index + 1}";
}
