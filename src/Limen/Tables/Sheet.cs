namespace Limen.Tables;

/// <summary>
/// One row, with the line of the file that it starts on. <paramref name="Damage"/> is set if it could not be read.
/// </summary>
internal sealed record Row(int Line, string[] Cells, Damage? Damage = null)
{
    /// <summary>The cells that a workbook holds as numbers or dates, so that what was typed there is lost.</summary>
    public int[] NumericCells { get; init; } = [];

    /// <summary>How many cells there are, without the empty ones that spreadsheets add at the end.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => !string.IsNullOrWhiteSpace(cell)) + 1;

    public bool IsBlank => Damage is null && Width == 0;
}

/// <summary>What is wrong with the cell at <paramref name="Index"/>, counted from 0.</summary>
internal sealed record Damage(int Index, string Message);

/// <summary>A table as any file format gives it: the header, the rows under it, and what the reader had to assume.</summary>
internal sealed record Sheet(Row Header, IEnumerable<Row> Rows, IReadOnlyList<string> Notes)
{
    /// <summary>How many rows of titles and remarks may stand above the header.</summary>
    public const int MaxTitleRows = 20;

    /// <summary>What the file's editor calls the thing that <see cref="Row.Line"/> counts.</summary>
    public required string Unit { get; init; }

    /// <summary>The table in these rows, without blank ones, or null if none of the first is a header.</summary>
    public static Sheet? Find(IEnumerable<Row> rows, Func<Row, bool> isHeader, string unit)
    {
        var filled = rows.Where(row => !row.IsBlank);
        var titles = new List<string>();
        foreach (var row in filled.Take(MaxTitleRows + 1))
        {
            if (isHeader(row))
            {
                return new(row, filled.Skip(titles.Count + 1), titles) { Unit = unit };
            }

            titles.Add($"{unit} {row.Line} is above the header, and was skipped");
        }

        return null;
    }
}
