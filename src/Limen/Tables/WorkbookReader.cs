using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Xml;
using ExcelDataReader;
using Limen.Core;
using Limen.Text;

namespace Limen.Tables;

/// <summary>Reads an Excel workbook (.xlsx) into the rows that a CSV file would give.</summary>
internal static class WorkbookReader
{
    /// <summary>A small archive can unpack to any size. This is as much as a text file may have.</summary>
    public const int MaxUnpackedBytes = TextDecoder.MaxFileBytes;

    /// <summary>Empty rows and cells take no room in the file, so one far cell could otherwise cost hours.</summary>
    public const long MaxCells = 50_000_000;

    /// <summary>Excel's own limit.</summary>
    private const int MaxRows = 1 << 20;

    /// <summary>The table of the first visible sheet that has one.</summary>
    public static Sheet? Read(byte[] content, string name, Func<Row, bool> isHeader)
    {
        // The library asks for Windows-1252 before it knows that the format has no use for it.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            using var archive = new ZipArchive(new MemoryStream(content));
            CheckUnpackedSize(archive, name);
            var errors = archive.Entries.SelectMany(FormulaErrors).ToLookup(cell => cell.Row, cell => cell.Index);
            using var reader = ExcelReaderFactory.CreateOpenXmlReader(new MemoryStream(content));
            var cells = 0L;
            do
            {
                cells += (long)reader.RowCount * Math.Max(1, reader.FieldCount);
                if (cells > MaxCells || reader.RowCount > MaxRows)
                {
                    throw new OperatorException(
                        $"{name} spans more than {MaxRows:N0} rows or {MaxCells:N0} cells, empty ones included. Save it as CSV.");
                }

                if (reader.VisibleState == "visible" && Sheet.Find(Rows(reader, errors), isHeader, "row") is { } sheet)
                {
                    return reader.ResultsCount == 1 ? sheet : sheet with
                    {
                        Notes = [.. sheet.Notes, $"only the sheet {Printable.Quote(reader.Name ?? "")} was read"],
                    };
                }
            }
            while (reader.NextResult());
            return null;
        }
        catch (Exception exception) when (exception is not OperatorException)
        {
            // The library lets through whatever a damaged file causes, from XML errors to null references.
            throw new OperatorException(
                $"{name} is an archive, but not a readable workbook. Save it as .xlsx or CSV.", exception);
        }
    }

    // The sizes that an archive states need not be true, so it is measured.
    private static void CheckUnpackedSize(ZipArchive archive, string name)
    {
        var (buffer, size) = (new byte[64 << 10], 0L);
        foreach (var entry in archive.Entries)
        {
            using var part = entry.Open();
            while (part.Read(buffer) is > 0 and var count)
            {
                if ((size += count) > MaxUnpackedBytes)
                {
                    throw new OperatorException($"{name} unpacks to more than {MaxUnpackedBytes >> 20} MB. Save it as CSV.");
                }
            }
        }
    }

    // The library reads #N/A as an empty cell, which would quietly clear a field. It does not say which part is which sheet,
    // so an empty cell is suspect if any sheet has an error in its place.
    private static IEnumerable<(int Row, int Index)> FormulaErrors(ZipArchiveEntry part)
    {
        if (!part.FullName.Contains("worksheets/", StringComparison.OrdinalIgnoreCase)
            || !part.FullName.EndsWith(".xml", StringComparison.OrdinalIgnoreCase))
        {
            yield break;
        }

        using var xml = XmlReader.Create(part.Open(), new() { CloseInput = true });
        while (xml.Read())
        {
            if (xml.LocalName == "c" && xml.GetAttribute("t") == "e" && xml.GetAttribute("r") is { } place)
            {
                var letters = place.TakeWhile(char.IsAsciiLetterUpper).ToList();
                var column = letters.Aggregate(0, (sum, letter) => (sum * 26) + letter - 'A' + 1);
                yield return (int.Parse(place.AsSpan(letters.Count), CultureInfo.InvariantCulture), column - 1);
            }
        }
    }

    private static List<Row> Rows(IExcelDataReader reader, ILookup<int, int> errors)
    {
        var rows = new List<Row>();
        for (var number = 1; reader.Read(); number++)
        {
            var width = reader.FieldCount;
            while (width > 0 && reader.IsDBNull(width - 1))
            {
                width--;
            }

            var damage = errors[number].Where(index => index >= 0 && index < reader.FieldCount && reader.IsDBNull(index))
                .Select(index => new Damage(index, "it holds the error of a formula, such as #N/A"))
                .FirstOrDefault();
            if (width > 0 || damage is not null)
            {
                rows.Add(ReadRow(reader, number, width) with { Damage = damage });
            }
        }

        return rows;
    }

    private static Row ReadRow(IExcelDataReader reader, int number, int width)
    {
        var (cells, numeric) = (new string[width], new List<int>());
        for (var index = 0; index < width; index++)
        {
            var value = reader.GetValue(index);
            cells[index] = Text(value, value is double ? reader.GetNumberFormatString(index) : null);
            if (value is double or DateTime or TimeSpan)
            {
                numeric.Add(index);
            }
        }

        return new(number, cells) { NumericCells = [.. numeric] };
    }

    private static string Text(object? value, string? format) => value switch
    {
        string text => FormulaGuard.Remove(text),
        bool flag => flag ? "true" : "false",
        DateTime date => date.ToString(date == date.Date ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),

        // A format of zeros is how people keep the leading ones of a number on show. Excel shows fifteen digits at most.
        double number => number.ToString(
            format?.Trim('0') is "" && double.IsInteger(number) ? format : "G15", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };
}
