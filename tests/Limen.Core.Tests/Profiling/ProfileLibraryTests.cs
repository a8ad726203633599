using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Core.Profiling;
using static Limen.Core.Profiling.ClueNames;

namespace Limen.Core.Tests.Profiling;

public sealed class ProfileLibraryTests
{
    private static readonly ConfigSnapshot Config = ConfigSnapshot.Of(BuiltIns.All);

    private static readonly string[] Vendors =
    [
        .. Config.All<EndpointProfile>().SelectMany(profile => profile.Checks)
            .Where(check => check.Clue == Vendor).SelectMany(check => check.Values).Distinct(),
    ];

    [Fact]
    public void The_library_is_valid_and_needs_no_regular_expression()
    {
        var library = ProfileLibrary.Entities.ToList();
        var edit = new ConfigEdit(ConfigSnapshot.Empty);
        library.ForEach(entity => edit.Put(entity));
        Assert.Empty(edit.Validate());
        Assert.Equal(library.Count, edit.Changes.Count);
        var checks = library.OfType<EndpointProfile>().SelectMany(profile => profile.Checks);
        Assert.DoesNotContain(checks, check => check.Operator == "matches");
    }

    [Fact]
    public void Every_class_is_in_one_logical_profile() => Assert.All(Config.All<EndpointProfile>(), profile => Assert.Equal(
        profile.ClassIn(Config) is null ? 0 : 1, Config.All<LogicalProfile>().Count(logical => logical.Holds(profile, Config))));

    [Fact]
    public void No_default_rule_admits_by_profile() => Assert.Equal(
        [RuleState.Disabled, RuleState.Disabled],
        Config.All<PolicySet>().Single().Authorization.Where(rule => rule.Name.Contains("Profiled")).Select(rule => rule.State));

    [Theory]
    [InlineData(DhcpVendorClass, "Hewlett-Packard JetDirect", "HP-Printer", "Printer")]
    [InlineData(LldpDescription, "HP ETHERNET MULTI-ENVIRONMENT", "HP-Printer", "Printer")]
    [InlineData(LldpDescription, "HP Color LaserJet M553", "HP-Printer", "Printer")]
    [InlineData(DhcpVendorClass, "MSFT 5.0", "Windows-Workstation", "Workstation")]
    [InlineData(DhcpRequestList, "1,3,6,15,31,33,43,44,46,47,119,121,249,252", "Windows-Workstation", "Workstation")]
    [InlineData(DhcpRequestList, "1,121,3,6,15,108,114,119,252,95,44,46", "Macintosh-Workstation", "Workstation")]
    [InlineData(UserAgent, "Mozilla/5.0 (X11; Linux x86_64; rv:128.0)", "Linux-Workstation", "Workstation")]
    [InlineData(UserAgent, "Mozilla/5.0 (X11; CrOS x86_64 14541.0.0)", "ChromeOS-Workstation", "Workstation")]
    [InlineData(DhcpVendorClass, "android-dhcp-13", "Android", "Mobile")]
    [InlineData(UserAgent, "Mozilla/5.0 (iPhone; CPU iPhone OS 17_4 like Mac OS X) Mobile/15E148", "Apple-iPhone", "Mobile")]
    [InlineData(DevicePlatform, "apple-ios", "Apple-iOS-Device", "Mobile")]
    [InlineData(CdpPlatform, "Cisco IP Phone 8845", "Cisco-IP-Phone", "IP-Phone")]
    [InlineData(DhcpVendorClass, "Polycom-VVX411", "Polycom-IP-Phone", "IP-Phone")]
    [InlineData(CdpPlatform, "cisco AIR-AP2802I-E-K9", "Cisco-Access-Point", "Access-Point")]
    [InlineData(CdpPlatform, "cisco WS-C2960X-48FPD-L", "Cisco-Switch", "Switch")]
    [InlineData(DhcpVendorClass, "AXIS,Network Camera,P3245-V,10.12", "Axis-Camera", "Camera")]
    [InlineData(UserAgent, "Mozilla/5.0 (Linux; Android 9; AFTMM)", "Amazon-Fire-TV", "Media")]
    [InlineData(UserAgent, "Mozilla/5.0 (Windows NT 10.0; Win64; x64; Xbox; Xbox One)", "Xbox", "Console")]
    public void One_specific_clue_decides_whoever_made_the_MAC(string clue, string value, string name, string kind) =>
        Assert.All(Vendors.Append("Nobody"), vendor =>
        {
            var profile = Classify(new(clue, value), new(Vendor, vendor));
            Assert.Equal((name, kind), (profile?.Name, profile?.ClassIn(Config)));
        });

    [Theory]
    [InlineData("Axis Communications AB", "Camera")]
    [InlineData("Lexmark International Inc.", "Printer")]
    [InlineData("Nintendo Co.,Ltd", "Console")]
    [InlineData("Hewlett Packard", null)]
    [InlineData("Cisco Systems, Inc", null)]
    [InlineData("Apple, Inc.", null)]
    [InlineData("Samsung Electronics Co.,Ltd", null)]
    [InlineData("CANON INC.", null)]
    [InlineData("SonoSite, Inc.", null)]
    public void Only_a_maker_of_one_kind_gives_a_class_and_embedded_Linux_does_not_change_it(string vendor, string? kind)
    {
        Assert.Equal(kind, Classify(new NamedValue(Vendor, vendor))?.ClassIn(Config));
        Assert.Equal(kind, Classify(new(Vendor, vendor), new(DhcpVendorClass, "udhcp 1.36.1"))?.ClassIn(Config));
    }

    [Theory]
    [InlineData("MSFT 5.0", HostName, "XBOX", "Xbox")]
    [InlineData("android-dhcp-11", HostName, "BRAVIA-4K", "Sony-TV")]
    [InlineData("android-dhcp-11", LldpCapabilities, "Bridge,Telephone", "IP-Phone")]
    [InlineData("android-dhcp-11", UserAgent, "Dropbox/1.0", "Android")]
    [InlineData("udhcp 1.36.1", HostName, "linuxbox", "Linux-Device")]
    public void A_device_s_own_kind_beats_its_operating_system(string vendorClass, string clue, string value, string name) =>
        Assert.Equal(name, Classify(new(DhcpVendorClass, vendorClass), new(clue, value))?.Name);

    private static EndpointProfile? Classify(params NamedValue[] clues) => Classifier.Of(Config).Classify(clues)?.Profile;
}
