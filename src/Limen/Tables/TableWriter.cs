using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace Limen.Tables;

/// <summary>Writes CSV that is safe to open in a spreadsheet, and that <see cref="TableReader"/> reads back unchanged.</summary>
internal static class TableWriter
{
    public static void Write(TextWriter output, IEnumerable<IEnumerable<string>> rows)
    {
        using var csv = new CsvWriter(output, leaveOpen: true, configuration: new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            NewLine = "\n",

            // A spreadsheet may split at semicolons and tabs too, and what follows one could be a formula.
            ShouldQuote = cell => cell.Field.AsSpan().ContainsAny(";\t\r\n") || ConfigurationFunctions.ShouldQuote(cell),
        });
        foreach (var row in rows)
        {
            foreach (var cell in row)
            {
                csv.WriteField(FormulaGuard.Add(cell));
            }

            csv.NextRecord();
        }
    }
}
