using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;
using Limen.Core;
using Limen.Text;

namespace Limen.Tables;

/// <summary>The one place that reads tables. It knows file formats, and nothing of what the columns mean.</summary>
internal static partial class TableReader
{
    private static readonly string[] Delimiters = [",", ";", "\t", "|"];

    /// <summary>The file's table, or null if no row near the top satisfies <paramref name="isHeader"/>.</summary>
    public static Sheet? Read(byte[] content, string name, Func<Row, bool> isHeader)
    {
        if (content is [(byte)'P', (byte)'K', 3, 4, ..])
        {
            return WorkbookReader.Read(content, name, isHeader);
        }

        if (content is [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            throw new OperatorException($"{name} is an old workbook (.xls), or one with a password. Save it as .xlsx or CSV.");
        }

        var (text, guessedAtLine) = TextDecoder.Decode(content, name);

        // Excel's first line that names the delimiter. Its line break stays, so that lines keep their numbers.
        var declared = SepLine().Match(text);
        var body = text[declared.Length..].TrimEnd('\u001A');
        var sheet = (declared.Success ? [declared.Groups[1].Value] : Delimiters)
            .Select(delimiter => Sheet.Find(Rows(body, delimiter), isHeader, "line"))
            .OfType<Sheet>()
            .MaxBy(candidate => candidate.Header.Cells.Length);
        return sheet is null || guessedAtLine is null ? sheet : sheet with
        {
            Notes = [.. sheet.Notes, $"line {guessedAtLine} is not UTF-8, so the file was read as Windows-1252"],
        };
    }

    private static IEnumerable<Row> Rows(string text, string delimiter)
    {
        var brokenQuotes = false;
        using var parser = new CsvParser(new StringReader(text), new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = delimiter,
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,

            // A quote inside a cell that does not begin with one is only a character, as in 19" rack.
            BadDataFound = bad => brokenQuotes |= bad.Field.TrimStart().StartsWith('"'),
        });
        for (var line = 1; parser.Read(); line += LineBreaks(parser.RawRecord))
        {
            var cells = new string[parser.Count];
            Damage? damage = null;
            for (var index = 0; index < cells.Length; index++)
            {
                brokenQuotes = false;
                cells[index] = FormulaGuard.Remove(parser[index]);
                damage ??= brokenQuotes ? new(index, "its opening quote is not closed where the cell ends") : null;
            }

            yield return new(line, cells, damage);
        }
    }

    private static int LineBreaks(ReadOnlySpan<char> text) => text.Count('\n') + text.Count('\r') - text.Count("\r\n");

    [GeneratedRegex("""\A"?[Ss][Ee][Pp]=([,;\t|:^~])"?[,;\t ]*(?=[\r\n])""")]
    private static partial Regex SepLine();
}
