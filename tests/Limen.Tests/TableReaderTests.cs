using System.Text;
using Limen.Core;
using Limen.Tables;

namespace Limen.Tests;

public sealed class TableReaderTests
{
    private const string Awkward = "ab1é€ ,;\t\"'=+-@\n|";

    [Fact]
    public void What_is_written_is_read_back_and_is_no_formula()
    {
        var random = new Random(1);
        for (var round = 0; round < 500; round++)
        {
            var rows = RandomRows(random);
            using var text = new StringWriter();
            TableWriter.Write(text, rows.Prepend(["key", "b", "c"]));
            Assert.Equal(rows, Read(Encoding.UTF8.GetBytes(text.ToString()))!.Rows.Select(row => row.Cells));
            Assert.All(rows.SelectMany(row => row), cell => Assert.DoesNotMatch(@"\A[=+\-@\t]", FormulaGuard.Add(cell)));
        }
    }

    [Fact]
    public void Any_encoding_delimiter_line_end_and_preamble_give_the_same_rows_and_true_lines()
    {
        var random = new Random(2);
        Encoding[] encodings =
        [
            Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32, new UnicodeEncoding(false, false),
            CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
        ];
        for (var round = 0; round < 500; round++)
        {
            var (delimiter, end) = (",;\t"[random.Next(3)], random.GetItems(["\n", "\r\n", "\r"], 1)[0]);
            var top = random.GetItems(["", $"sep={delimiter}{end}", $"Inventory{delimiter}{end}{end}"], 1)[0];
            var text = $"{top}key{delimiter}b{delimiter}c{end}";
            var expected = new List<(int, string)>();
            foreach (var row in RandomRows(random))
            {
                text += random.GetItems(["", end, $"{delimiter}{delimiter}{end}"], 1)[0];
                expected.Add((text.ReplaceLineEndings("\n").Count(c => c == '\n') + 1, string.Join('~', row)));
                text += string.Join(delimiter, row.Select(cell => $"\"{FormulaGuard.Add(cell).Replace("\"", "\"\"")}\"")) + end;
            }

            var encoding = random.GetItems(encodings, 1)[0];
            var sheet = Read([.. encoding.GetPreamble(), .. encoding.GetBytes(text)])!;
            Assert.Equal(expected, sheet.Rows.Select(row => (row.Line, string.Join('~', row.Cells))));
        }
    }

    [Fact]
    public void A_stray_byte_does_not_turn_a_UTF8_file_into_Windows1252() =>
        Assert.Contains("line 3", Assert.Throws<OperatorException>(() => Read([.. "key\né\na"u8, 0xFF])).Message);

    [Fact]
    public void Garbage_gives_rows_or_a_sentence()
    {
        var random = new Random(3);
        for (var round = 0; round < 3000; round++)
        {
            byte[] garbage = [.. "key,b\n"u8, .. random.GetItems<byte>([.. "\"\" ,;\r\na\0"u8, 0xFF, 0xC3], random.Next(30))];
            var failure = Record.Exception(() => Read(garbage)?.Rows.Count());
            Assert.True(failure is null or OperatorException, $"{Convert.ToHexString(garbage)}: {failure}");
        }
    }

    private static Sheet? Read(byte[] content) => TableReader.Read(content, "table", row => row.Cells.Contains("key"));

    private static List<string[]> RandomRows(Random random) =>
        [.. Enumerable.Range(
            0, random.Next(1, 5)).Select(index => new[] { $"k{index}", RandomCell(random), RandomCell(random) })];

    private static string RandomCell(Random random) => new(random.GetItems(Awkward.AsSpan(), random.Next(7)));
}
