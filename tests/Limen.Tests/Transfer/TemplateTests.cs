namespace Limen.Tests.Transfer;

public sealed class TemplateTests : IDisposable
{
    private const string Endpoints = """
        MACAddress,StaticGroupAssignment,EndPointPolicy,IdentityGroup,Description,PortalUser,host-name,ip,CUSTOM.Owner
        02-00-5e-10-00-01,,Laser,Printers,=1+1,user1,printer,,Sales
        02:00:5E:10:00:02,FALSE,Unknown,Profiled
        """;

    private const string Users = """
        User Name,Email,Password,Change Password on Next Login(Yes/No),User Identity Groups,Expiry Date(MM/dd/yyyy),Password Never Expires(Yes/No),CUSTOM.Desk
        user1,user1@example.com,pass1,Yes,Employee;Staff,1/2/30,Yes,-4
        """;

    private const string Devices = """
        Name:String(32):Required,IP Address:Subnets(a.b.c.d/m#....):Required,Network Device Groups:String(100)(Type#Root Name#Name|...):Required,Authentication:Protocol:String(6),Authentication:Shared Secret:String(64),SNMP:Version:Enumeration(1|2c|3),SNMP:RO Community:String(32),Profile:String(128):Required,coaPort:Integer(128):Required
        switch1,192.0.2.1/32#198.51.100.0/24,Location#All Locations#Berlin#Floor 1|IPSEC#Is IPSEC Device#No,RADIUS,hush,2c,quiet,ArubaWireless,3799
        switch2,192.0.2.2/32,,,,,,Cisco,1701
        """;

    private const string DeviceGroups = """
        Name:String(100):Required,Description:String(1024),Type:String(64):Required,Is Root:Boolean(true|false):Required
        Site#Site#A#B,Below,Site,false
        Site#Site,Top,Site,TRUE
        """;

    private readonly Installation _limen = new();

    [Theory]
    [InlineData("endpoints", Endpoints, "02:00:5E:10:00:01,Laser,Printers,,'=1+1,,,true,,,,,,,,,,,true,,,,,,user1,,,,,,,Sales\n")]
    [InlineData("endpoints", Endpoints, "02:00:5E:10:00:02,,Profiled,,,,,false,,,,,,,,,,,false,")]
    [InlineData("users", Users,
        "user1@example.com,,pass1,False,Yes,Yes,\"Employee;Staff\",,False,Internal Users,01/02/2030,Yes,,'-4\n")]
    [InlineData("users", "name,password\nuser1,pass1", "pass1,False,Yes,No,")]
    [InlineData("devices", Devices,
        "#Floor 1|IPSEC#Is IPSEC Device#No|Device Type#All Device Types,RADIUS,hush,false,,,ASCII,2c,quiet,")]
    [InlineData("devices", Devices, ",ArubaWireless,3799,")]
    [InlineData("device-groups", DeviceGroups,
        "Site#Site,Top,Site,true\nSite#Site#A,,Site,false\nSite#Site#A#B,Below,Site,false\n")]
    public async Task A_template_is_read_and_its_export_makes_the_same_objects(string kind, string csv, string expected)
    {
        await _limen.ImportAsync(kind, csv);
        var export = await _limen.RunAsync("export", kind, "--template", "--with-secrets");
        Assert.Contains(expected, export);

        using var second = new Installation();
        await second.ImportAsync(kind, export);
        Assert.Equal(export, await second.RunAsync("export", kind, "--template", "--with-secrets"));

        var discreet = await _limen.RunAsync("export", kind, "--template");
        Assert.DoesNotMatch("hush|quiet|pass1", discreet);
        Assert.Contains("0 added, 0 updated", await _limen.ImportAsync(kind, discreet));
    }

    [Theory]
    [InlineData("endpoints", "MACAddress,IdentityGroup\n02005e100001,Blocked\u00A0List", "1 added, 0 updated, 0 unchanged.")]
    [InlineData("device-groups", "Name\nLocation#All\u00A0Locations", "0 added, 0 updated, 1 unchanged.")]
    public async Task A_no_break_space_makes_no_twin_of_a_group(string kind, string csv, string expected) =>
        Assert.Contains(expected, await _limen.ImportAsync(kind, csv));

    [Fact]
    public async Task The_profile_chooses_the_vendor()
    {
        await _limen.ImportAsync("devices", Devices);
        Assert.Contains(",,,aruba\nswitch2,192.0.2.2,,1701,cisco\n", await _limen.RunAsync("export", "devices"));
    }

    [Fact]
    public async Task Columns_that_are_not_kept_are_named_once()
    {
        var outcome = await _limen.TryAsync("import", "endpoints", _limen.Write("in.csv", Endpoints));
        Assert.EndsWith("does not keep these columns: host-name, ip.", Assert.Single(outcome.Error.Trim().Split('\n')));
        Assert.Contains("2 added, 0 updated, 0 unchanged; 1 new profile; 1 new group; 1 new custom attribute.", outcome.Out);
    }

    [Theory]
    [InlineData("users", "User Name,Password,Is Password Encrypted(True/False)\na,x,TRUE",
        "column 3 (Is Password Encrypted): only ISE")]
    [InlineData("users", "User Name,Password,Enable Password\na,x,***", "column 3 (Enable Password): it holds only asterisks")]
    [InlineData("users", "User Name,Password,Expiry Date\na,x,31/12/30", "column 3 (Expiry Date): '31/12/30' is not a date")]
    [InlineData("users", "User Name,Password,Email\na,x,b", "line 2, column 3 (Email): it must look like")]
    [InlineData("users", "User Name,Password,Email,Last Name,enabled\na,x,,,false", "has no column 'enabled'")]
    [InlineData("endpoints", "MACAddress,StaticAssignment\n02005e100001,maybe",
        "column 2 (StaticAssignment): 'maybe' is neither")]
    [InlineData("endpoints", "MACAddress,EndPointPolicy\n02005e100001,a\u0007", "cannot name a profile")]
    [InlineData("endpoints", "MACAddress,CUSTOM.a,custom.A\n02005e100001,1,2", "is there twice")]
    [InlineData("devices", "Name:String,IP Address,SNMP:Version:Enumeration(1|2c|3)\na,192.0.2.1,4",
        "column 3 (SNMP:Version): it must be")]
    [InlineData("devices", "Name:String,IP Address,Profile\na,192.0.2.1,Cisco", "no column 'Authentication:Shared Secret'")]
    [InlineData("devices", "Name:String,IP Address,Profile\na,,Cisco", "column 2 (IP Address): a device needs")]
    [InlineData("devices", "Name:String,Network Device Groups\na,Berlin",
        "column 2 (Network Device Groups): 'Berlin' is not the path")]
    [InlineData("device-groups", "Name,Type\nSite#Site,Location", "column 2 (Type): 'Location' is not the first part")]
    [InlineData("device-groups", "Name,Is Root\nSite#Site#A,true", "column 2 (Is Root): a group is a root if")]
    public async Task A_mistake_is_traced_to_its_column(string kind, string csv, string expected) =>
        Assert.Contains(expected, await _limen.RefusedAsync("import", kind, _limen.Write("in.csv", csv)));

    public void Dispose() => _limen.Dispose();
}
