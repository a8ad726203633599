namespace Limen.Tests;

public sealed class TransferTests : IDisposable
{
    private readonly Installation _limen = new();

    [Theory]
    [InlineData("endpoints", "mac,group\n02:00:5E:10:00:01,'=Printers\n02:00:5E:10:00:02,Unknown\n")]
    [InlineData("users", "name,password,groups,enabled\n'@user1,\" a,\"\"b \",\"A;B\",false\nuser2,''-x,,true\n")]
    [InlineData("devices", "name,address,secret,coa_port,vendor\nswitch1,\"192.0.2.0/24;2001:db8::1\",'+s,3799,aruba\n")]
    public async Task An_export_with_secrets_is_the_file_that_was_imported(string kind, string csv)
    {
        await _limen.ImportAsync(kind, csv);
        Assert.Equal(csv, await _limen.RunAsync("export", kind, "--with-secrets"));
        Assert.Contains("0 added, 0 updated", await _limen.ImportAsync(kind, await _limen.RunAsync("export", kind)));
    }

    [Fact]
    public async Task Secrets_stay_out_of_an_export_and_absent_columns_keep_their_fields()
    {
        await _limen.ImportAsync("devices", "name,address,secret,vendor\nswitch1,192.0.2.1,hush,juniper");
        await _limen.ImportAsync("devices", "CoA Port;NAME\n1234;SWITCH1");
        Assert.EndsWith("switch1,192.0.2.1,,1234,juniper\n", await _limen.RunAsync("export", "devices"));
        Assert.Contains(",hush,", await _limen.RunAsync("export", "devices", "--with-secrets"));
    }

    [Fact]
    public async Task Every_bad_row_is_named_and_nothing_changes()
    {
        var file = _limen.Write("in.csv", """
            group,mac
            A,02-00-5e-10-00-01
            A,1.12E+11
            A,1122334455

            B,0200.5e10.0001
            a:b,02:00:5E:10:00:02
            A,ff:ff:ff:ff:ff:ff
            A,
            A,02:00:5E:10:00:03,more
            "A,02:00:5E:10:00:04
            """);
        var error = await _limen.RefusedAsync("import", "endpoints", file);
        Assert.Contains("line 3, column 2 (mac): '1.12E+11' is a MAC that a spreadsheet turned into a number", error);
        Assert.Matches(@"line 4, column 2 \(mac\): .*leading zeros", error);
        Assert.Contains("line 6, column 2 (mac): '0200.5e10.0001' is on line 2 as well", error);
        Assert.Contains("line 7, column 1 (group): 'a:b' cannot name a group", error);
        Assert.Contains("line 8, column 2 (mac): FF:FF:FF:FF:FF:FF is not the address", error);
        Assert.Contains("line 9, column 2 (mac): a value is required", error);
        Assert.Contains("line 10, column 3: the row has more cells", error);
        Assert.Contains("line 11, column 1 (group): its opening quote", error);
        Assert.Contains("8 mistakes", error);
        Assert.Equal("mac,group\n", await _limen.RunAsync("export", "endpoints"));
    }

    [Theory]
    [InlineData("devices", "name,address,secret,coa_port\na,192.0.2.1,s,0", "line 2, column 4 (coa_port): 0 is not between")]
    [InlineData(
        "devices", "name,address,secret\na,192.0.2.1,s\nb,192.0.2.1,s", "line 3, column 2 (address): 192.0.2.1/32 already")]
    [InlineData("devices", "name,address,secret\na,192.0.2.1,*****", "line 2, column 3 (secret): it holds only asterisks")]
    [InlineData("users", "name\nuser1", "line 2: a value is required, and the file has no column 'password'")]
    [InlineData("users", "name,password,Password\nuser1,a,b", "the column 'password' is there twice")]
    [InlineData("users", "user1,secret", "has no header with a 'name' column")]
    [InlineData("users", "", "has no header")]
    public async Task A_mistake_is_traced_to_its_place_also_in_a_dry_run(string kind, string csv, string expected)
    {
        var file = _limen.Write("in.csv", csv);
        Assert.Contains(expected, await _limen.RefusedAsync("import", kind, file, "--dry-run"));
        Assert.Contains(expected, await _limen.RefusedAsync("import", kind, file));
    }

    [Fact]
    public async Task A_dry_run_says_what_would_happen_and_creates_nothing()
    {
        var outcome =
            await _limen.TryAsync("import", "endpoints", _limen.Write("in.csv", "mac,gruop\n02005e100001,A"), "--dry-run");
        Assert.Contains("1 endpoint: 1 added", outcome.Out);
        Assert.Contains("the column 'gruop' is not one of", outcome.Error);
        Assert.False(Directory.Exists(_limen.Data));
    }

    public void Dispose() => _limen.Dispose();
}
