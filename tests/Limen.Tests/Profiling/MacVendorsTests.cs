using Limen.Core.Identities;
using Limen.Profiling;
using Limen.Storage;

namespace Limen.Tests.Profiling;

public sealed class MacVendorsTests : IDisposable
{
    private const string Header = "Registry,Assignment,Organization Name,Organization Address\n";

    private static readonly MacAddress Cisco = MacAddress.Parse("00:00:0C:12:34:56");

    private readonly Installation _limen = new();
    private readonly MacVendors _vendors;

    public MacVendorsTests() => _vendors = new(DataDirectory.Open(_limen.Data));

    [Fact]
    public void The_shipped_table_has_every_length_of_prefix()
    {
        Assert.Equal("Cisco Systems, Inc", _vendors.Find(Cisco));
        Assert.Equal("IOG Products LLC", Find("20:85:93:B0:00:01"));
        Assert.Equal("2M Technology", Find("70:B3:D5:71:9F:FF"));
        Assert.Equal("DEUTA-WERKE GmbH", Find("00:50:C2:7D:50:00"));
        Assert.Null(Find("FF:FF:FF:00:00:01"));
    }

    [Fact]
    public async Task A_refreshed_table_is_picked_up_and_the_longest_prefix_wins()
    {
        Assert.NotNull(_vendors.Find(Cisco));
        Assert.Contains("4 prefixes", await _limen.RunAsync("vendors", "refresh", Listings()));
        Assert.Equal("Large, Inc.", Find("00:00:5E:FF:00:00"));
        Assert.Equal("Medium Ltd", Find("00:00:5E:10:00:00"));
        Assert.Equal("Small", Find("00:00:5E:12:3F:FF"));
        Assert.Null(_vendors.Find(Cisco));
    }

    [Theory]
    [InlineData("<html>", "is not an IEEE listing")]
    [InlineData(Header, "is not an IEEE listing")]
    [InlineData(Header + "MA-M,00005E1,A,\nMA-M,00005G1,B,", "mam.csv, line 3")]
    public async Task A_bad_listing_is_refused_and_the_table_stays(string text, string message)
    {
        var directory = Listings();
        _limen.Write("ieee/mam.csv", text);
        Assert.Contains(message, await _limen.RefusedAsync("vendors", "refresh", directory));
        Assert.NotNull(_vendors.Find(Cisco));
    }

    [Fact]
    public async Task A_missing_listing_is_named() =>
        Assert.Contains("oui.csv; install", await _limen.RefusedAsync("vendors", "refresh", _limen.Data));

    [Fact]
    public void A_damaged_table_gives_way_to_the_shipped_one()
    {
        File.WriteAllText(Path.Combine(_limen.Data, MacVendors.FileName), "not gzip");
        Assert.NotNull(_vendors.Find(Cisco));
    }

    [Fact]
    public void A_table_reads_back_what_was_written_and_one_cut_short_is_refused()
    {
        var random = new Random(1);
        var macs = Enumerable.Range(0, 300)
            .Select(index => new MacAddress(((ulong)index << 24) | (uint)random.Next(1 << 24))).ToList();
        var bytes = MacVendorsTable.Write(
            macs.Select(mac => KeyValuePair.Create($"{mac.Value:X12}"[..random.GetItems([6, 7, 9], 1)[0]], $"Ö {mac}")));
        var table = MacVendorsTable.Read(new MemoryStream(bytes));
        Assert.All(macs, mac => Assert.Equal($"Ö {mac}", table.Find(mac)));
        for (var round = 0; round < 50; round++)
        {
            var cut = new MemoryStream(bytes[..random.Next(bytes.Length - 20)]);
            Assert.Throws<InvalidDataException>(() => MacVendorsTable.Read(cut));
        }
    }

    public void Dispose() => _limen.Dispose();

    private string? Find(string mac) => _vendors.Find(MacAddress.Parse(mac));

    private string Listings()
    {
        _limen.Write("ieee/oui.csv", Header + "MA-L,00005E,\"Large, Inc.\",\nMA-L,00005F,IEEE Registration Authority,\n");
        _limen.Write("ieee/mam.csv", Header + "MA-M,00005e1,\" Medium\t\nLtd\",\n");
        _limen.Write("ieee/oui36.csv", Header + "MA-S,00005E123,Small,\n");
        return Path.GetDirectoryName(_limen.Write("ieee/iab.csv", Header + "IAB,00005F123,Old,\n"))!;
    }
}
