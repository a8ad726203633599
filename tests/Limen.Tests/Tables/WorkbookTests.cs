using System.IO.Compression;
using System.Text;
using Limen.Core;
using Limen.Tables;

namespace Limen.Tests.Tables;

public sealed class WorkbookTests : IDisposable
{
    private const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    private readonly Installation _limen = new();

    [Fact]
    public async Task Numbers_dates_and_flags_are_read_as_they_show()
    {
        var file = Save(Workbook(Rows(
            ["Accounts"],
            ["User Name", "Password", "Enable User(Yes/No)", "Expiry Date(MM/dd/yyyy)", "User Details"],
            ["<v>1001</v>", "s='2'<v>123</v>", "t='b'<v>0</v>", "s='1'<v>47573</v>", "<v>0.30000000000000004</v>"],
            ["t='s'<v>0</v>", "<v>123456789012</v>", "", "1/2/51", "'=é"])));
        Assert.Contains("row 1 is above the header", (await _limen.TryAsync("import", "users", file)).Error);
        var export = await _limen.RunAsync("export", "users", "--template", "--with-secrets");
        Assert.Contains("\n1001,,,,0.3,000123,False,No,No,,,False,Internal Users,03/31/2030,No,\n", export);
        Assert.Contains("\nuser1,,,,'=é,123456789012,False,Yes,No,,,False,Internal Users,01/02/2051,No,\n", export);
    }

    [Fact]
    public async Task A_mac_that_became_a_number_and_a_failed_formula_are_refused_by_row()
    {
        var error = await _limen.RefusedAsync("import", "endpoints", Save(Workbook(Rows(
            ["MACAddress", "IdentityGroup"],
            ["112233445566", "A"],
            [],
            ["<v>112233445500</v>", "A"],
            ["02:00:5E:10:00:01", "t='e'<v>#N/A</v>"]))));
        Assert.Contains("row 4, column 1 (MACAddress): '112233445500' is a MAC that a spreadsheet turned into a number", error);
        Assert.Contains("row 5, column 2 (IdentityGroup): it holds the error of a formula", error);
        Assert.Contains("2 mistakes", error);
    }

    [Theory]
    [InlineData("<row r='1000000'><c r='XFD1000000'><v>1</v></c></row>", "spans more than")]
    [InlineData("<row r='2000000000'><c r='A2000000000'><v>1</v></c></row>", "spans more than")]
    [InlineData("<row>", "not a readable workbook")]
    public void A_sheet_that_is_vast_or_broken_is_refused(string rows, string expected) =>
        Assert.Contains(expected, Assert.Throws<OperatorException>(() => Read(Workbook(rows))).Message);

    [Fact]
    public void The_unpacked_size_is_bounded() => Assert.Contains(
        "unpacks to more than 256 MB",
        Assert.Throws<OperatorException>(() => Read(Workbook("", paddingMegabytes: 256))).Message);

    [Fact]
    public void A_damaged_workbook_is_read_or_refused()
    {
        var (random, sample) = (new Random(5), Workbook(Rows(["key"], ["t='s'<v>0</v>", "s='1'<v>1</v>"])));
        for (var round = 0; round < 300; round++)
        {
            var damaged = sample.ToArray();
            damaged[random.Next(4, damaged.Length)] = (byte)random.Next(256);
            Assert.True(Record.Exception(() => Read(damaged)) is null or OperatorException);
        }
    }

    public void Dispose() => _limen.Dispose();

    private static List<Row>? Read(byte[] content) => TableReader.Read(content, "book", _ => true)?.Rows.ToList();

    /// <summary>A cell is text, or attributes followed by a value element.</summary>
    private static string Rows(params string[][] rows) => string.Concat(rows.Select((cells, row) =>
        $"<row r='{row + 1}'>" + string.Concat(cells.Select((cell, column) =>
            $"<c r='{(char)('A' + column)}{row + 1}' "
            + (cell.Contains("<v>") ? cell.Replace("<v>", "><v>") : $"t='inlineStr'><is><t>{cell}</t></is>")
            + "</c>")) + "</row>"));

    private static byte[] Workbook(string rows, int paddingMegabytes = 0)
    {
        using var content = new MemoryStream();
        using (var zip = new ZipArchive(content, ZipArchiveMode.Create))
        {
            void Add(string name, string text, int times = 1)
            {
                using var part = zip.CreateEntry(name, CompressionLevel.Fastest).Open();
                Enumerable.Repeat(Encoding.UTF8.GetBytes(text), times).ToList().ForEach(bytes => part.Write(bytes));
            }

            Add("xl/workbook.xml",
                $"<workbook {Main} xmlns:r='{Relations}'><sheets><sheet name='A' sheetId='1' r:id='a'/></sheets></workbook>");
            Add("xl/_rels/workbook.xml.rels",
                "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                + $"<Relationship Id='a' Type='{Relations}/worksheet' Target='worksheets/sheet1.xml'/></Relationships>");
            Add("xl/sharedStrings.xml", $"<sst {Main}><si><t>user1</t></si></sst>");
            Add("xl/styles.xml", $"<styleSheet {Main}><numFmts><numFmt numFmtId='164' formatCode='000000'/></numFmts><cellXfs>"
                + "<xf numFmtId='0'/><xf numFmtId='14' applyNumberFormat='1'/>"
                + "<xf numFmtId='164' applyNumberFormat='1'/></cellXfs></styleSheet>");
            Add("xl/worksheets/sheet1.xml", $"<worksheet {Main}><sheetData>{rows}</sheetData></worksheet>");
            Add("padding", new(' ', paddingMegabytes == 0 ? 0 : 1 << 20), paddingMegabytes);
        }

        return content.ToArray();
    }

    // The name says CSV: a workbook is known by its content.
    private string Save(byte[] workbook)
    {
        var path = _limen.Write("book.csv", "");
        File.WriteAllBytes(path, workbook);
        return path;
    }
}
