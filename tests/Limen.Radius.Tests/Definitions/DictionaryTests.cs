namespace Limen.Radius.Tests.Definitions;

public sealed class DictionaryTests
{
    [Fact]
    public void Look_ups_agree_and_ignore_case()
    {
        var pair = RadiusDictionary.Find(VendorId.Cisco, CiscoType.AvPair);

        Assert.Equal("Cisco:cisco-av-pair", pair?.ToString());
        Assert.Same(pair, RadiusDictionary.Find("CISCO", "Cisco-AV-Pair"));
        Assert.Null(RadiusDictionary.Find(RadiusDictionary.Standard, "cisco-av-pair"));
        Assert.Null(RadiusDictionary.Find("No-Such-Attribute"));
    }

    [Theory]
    [InlineData(typeof(AttributeType), VendorId.Standard)]
    [InlineData(typeof(CiscoType), VendorId.Cisco)]
    [InlineData(typeof(HpType), VendorId.Hp)]
    [InlineData(typeof(MicrosoftType), VendorId.Microsoft)]
    [InlineData(typeof(JuniperType), VendorId.Juniper)]
    [InlineData(typeof(AirespaceType), VendorId.Airespace)]
    [InlineData(typeof(ArubaType), VendorId.Aruba)]
    public void Constants_agree_with_the_dictionary(Type constants, uint vendor) =>
        Assert.All(constants.GetFields(), field => Assert.EndsWith(
            field.Name,
            RadiusDictionary.Find(vendor, (byte)field.GetRawConstantValue()!)?.Name.Replace("-", ""),
            StringComparison.OrdinalIgnoreCase));

    [Theory]
    [InlineData("NAS-Port-Type", "wireless-ieee 802.11", "00000013", "Wireless - IEEE 802.11")]
    [InlineData("Service-Type", "Call-Check", "0000000A", "Call Check")]
    [InlineData("Service-Type", "Framed-User", "00000002", "Framed")]
    [InlineData("Service-Type", "99", "00000063", "99")]
    [InlineData("Acct-Status-Type", "3", "00000003", "Interim-Update")]
    [InlineData("Tunnel-Medium-Type", "802", "00000006", "802")]
    [InlineData("Tunnel-Private-Group-ID", "10", "3130", "10")]
    [InlineData("Framed-IP-Address", "192.0.2.1", "C0000201", "192.0.2.1")]
    [InlineData("Framed-IPv6-Address", "2001:DB8::1", "20010DB8000000000000000000000001", "2001:db8::1")]
    [InlineData("Framed-IPv6-Prefix", "2001:db8::/33", "002120010DB800", "2001:db8::/33")]
    [InlineData("Framed-Interface-Id", "0:0:0:1", "0000000000000001", "0000:0000:0000:0001")]
    [InlineData("Class", "CACS:1", "434143533A31", "CACS:1")]
    [InlineData("Class", "0x00ff", "00FF", "0x00ff")]
    [InlineData("User-Name", "a\nb", "610A62", "0x610a62")]
    public void Values_parse_and_format(string name, string text, string hex, string shown)
    {
        var definition = RadiusDictionary.Find(name)!;

        Assert.True(definition.TryParse(text, out var value, out var error), error);
        Assert.Equal(hex, Convert.ToHexString(value));
        Assert.Equal(shown, definition.Format(value));
    }

    [Theory]
    [InlineData("Termination-Action", "sometimes", "one of: Default, RADIUS-Request")]
    [InlineData("Session-Timeout", "-1", "0 to 4294967295")]
    [InlineData("Tunnel-Preference", "16777216", "0 to 16777215")]
    [InlineData("Framed-IP-Address", "10.1", "IPv4 address")]
    [InlineData("Framed-IP-Address", "010.0.0.1", "IPv4 address")]
    [InlineData("Framed-IPv6-Address", "[::1]:80", "IPv6 address")]
    [InlineData("Framed-IPv6-Prefix", "2001:db8::1/64", "no bits set")]
    [InlineData("Class", "0x123", "pairs of hex digits")]
    [InlineData("Filter-ID", "", "cannot be empty")]
    public void A_bad_value_says_what_is_needed(string name, string text, string expected)
    {
        Assert.False(RadiusDictionary.Find(name)!.TryParse(text, out _, out var error));
        Assert.StartsWith(name, error);
        Assert.Contains(expected, error);
    }

    [Fact]
    public void A_vendor_value_holds_247_bytes()
    {
        var pair = RadiusDictionary.Find("cisco-av-pair")!;

        Assert.True(pair.TryParse(new string('a', 247), out _, out _));
        Assert.False(pair.TryParse(new string('a', 248), out _, out _));
    }

    [Fact]
    public void Credentials_are_secret_and_names_are_not()
    {
        string[] secrets =
            ["User-Password", "CHAP-Password", "Tunnel-Password", "EAP-Message", "MS-CHAP2-Response", "MS-MPPE-Recv-Key"];

        Assert.All(secrets, name => Assert.True(RadiusDictionary.Find(name)!.IsSecret));
        Assert.False(RadiusDictionary.Find("User-Name")!.IsSecret);
    }

    [Fact]
    public void Any_bytes_format_without_control_characters_and_any_text_parses_or_explains()
    {
        var random = new Random(5);
        foreach (var definition in RadiusDictionary.All)
        {
            for (var round = 0; round < 100; round++)
            {
                Assert.DoesNotContain(definition.Format(random.Bytes(random.Next(20))), char.IsControl);
                var text = random.GetString("00x1f9:./- %é\0", random.Next(12));
                Assert.Equal(definition.TryParse(text, out _, out var error), error is null);
            }
        }
    }
}
