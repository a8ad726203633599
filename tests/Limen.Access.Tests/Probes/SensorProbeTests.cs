using System.Net;
using System.Text;
using Limen.Access.Intake;
using Limen.Access.Probes;
using Limen.Core.Identities;
using Limen.Core.Profiling;
using Limen.Radius;

namespace Limen.Access.Tests.Probes;

public class SensorProbeTests
{
    private static readonly MacAddress Mac = MacAddress.Parse("02:00:5E:10:00:01");
    private static readonly string[] Protocols = ["cdp-tlv", "lldp-tlv", "dhcp-option", "http-tlv"];

    [Theory]
    [InlineData("cdp-tlv", 1, "SEP1", "cdpCacheDeviceId=SEP1")]
    [InlineData("cdp-tlv", 4, "\0\0\u0004\u0090", "cdpCacheCapabilities=Host,Phone")]
    [InlineData("cdp-tlv", 4, "\u0090", null)]
    [InlineData("cdp-tlv", 5, "a=b\0", "cdpCacheVersion=a=b")]
    [InlineData("cdp-tlv", 6, "Phone 8845", "cdpCachePlatform=Phone 8845")]
    [InlineData("lldp-tlv", 5, "camera1", "lldpSystemName=camera1")]
    [InlineData("lldp-tlv", 6, "A camera", "lldpSystemDescription=A camera")]
    [InlineData("lldp-tlv", 7, "\0\u0034\0\u0024", "lldpCacheCapabilities=Bridge,Telephone")]
    [InlineData("lldp-tlv", 127, "\0\u0012\u00BB\u0009Acme", "lldpMedManufacturer=Acme")]
    [InlineData("lldp-tlv", 127, "\0\u0012\u00BB\u000AT46", "lldpMedModel=T46")]
    [InlineData("lldp-tlv", 127, "\0\0^\u0001https://example.com/m", "mud-url=https://example.com/m")]
    [InlineData("lldp-tlv", 127, "\0\u0012\u00BB\u0008serial", null)]
    [InlineData("dhcp-option", 12, "pc1", "host-name=pc1")]
    [InlineData("dhcp-option", 55, "\u0003\u0001\u00FC\0", "dhcp-parameter-request-list=3,1,252,0")]
    [InlineData("dhcp-option", 60, "MSFT 5.0", "dhcp-class-identifier=MSFT 5.0")]
    [InlineData("dhcp-option", 61, "\u0001\u00AB\0", "dhcp-client-identifier=01:AB:00")]
    [InlineData("dhcp-option", 77, "\u0003one\u0003two", "dhcp-user-class-id=one,two")]
    [InlineData("dhcp-option", 77, "iPXE", "dhcp-user-class-id=iPXE")]
    [InlineData("dhcp-option", 81, "\0\0\0pc1.example", "client-fqdn=pc1.example")]
    [InlineData("dhcp-option", 81, "\u0005\0\0\u0003pc1\u0007example\0", "client-fqdn=pc1.example")]
    [InlineData("dhcp-option", 81, "\u0005\0\0\u0009pc1", null)]
    [InlineData("dhcp-option", 161, "https://example.com/m", "mud-url=https://example.com/m")]
    [InlineData("http-tlv", 1, "Mozilla/5.0", "User-Agent=Mozilla/5.0")]
    public void Each_item_gives_its_clue(string protocol, int type, string value, string? clue) =>
        Assert.Equal(clue is null ? [] : [clue], Read(Tlv(protocol, type, value)));

    [Theory]
    [InlineData(true)]
    [InlineData(true, "02-00-5e-10-00-09", "02-00-5e-10-00-01")]
    [InlineData(false, "02-00-5e-10-00-09")]
    [InlineData(false, "nonsense")]
    public void A_VPN_client_is_believed_only_about_its_own_endpoint(bool believed, params string[] macs) => Assert.Equal(
        believed ? ["device-platform=win"] : [],
        Read(["mdm-tlv=device-platform=win", "mdm-tlv=", .. macs.Select(mac => $"mdm-tlv=device-mac={mac}")]));

    [Fact]
    public void Whatever_surrounds_an_item_it_is_kept_and_one_of_the_wrong_length_is_not()
    {
        var random = new Random(1);
        int[] types = [1, 4, 5, 6, 7, 12, 55, 60, 61, 77, 81, 127, 161, 999];
        for (var round = 0; round < 5000; round++)
        {
            var noise = string.Concat(Enumerable.Range(0, random.Next(12))
                .Select(_ => (char)random.Next(round % 2 == 0 ? 6 : 256)));
            var whole = Tlv(Protocols[random.Next(Protocols.Length)], types[random.Next(types.Length)], noise);
            var clues = Read(whole, Tlv("http-tlv", 1, "kept"));
            Assert.Equal("User-Agent=kept", clues[^1]);
            Assert.All(clues, clue => Assert.Contains(clue.Split('=')[0], ClueNames.All));
            var cut = whole[..random.Next(1, whole.Length)];
            Assert.Equal(["User-Agent=kept"], Read(cut, Tlv("http-tlv", 1, "kept"), whole + "x"));
        }
    }

    [Theory]
    [InlineData(15, "00-00-5E-00-53-01:staff", "user1", "NAS-Port-Type=Ethernet")]
    [InlineData(999, "x", "HOST/pc1.example", "NAS-Port-Type=999", "MachineName=pc1.example")]
    [InlineData(19, "00:00:5E:00:53:01:a:b", null, "NAS-Port-Type=Wireless - IEEE 802.11", "SSID=a:b")]
    [InlineData(19, "00:00:5E:00:53:01", null, "NAS-Port-Type=Wireless - IEEE 802.11", "SSID=guest")]
    public void A_login_shows_its_port_type_network_and_machine(uint portType, string called, string? user, params string[] clues)
    {
        var builder = PacketBuilder.Request(RadiusCode.AccessRequest, 1, new("secret"));
        builder.AddInteger(AttributeType.NasPortType, portType);
        builder.AddText(AttributeType.CalledStationId, called);
        builder.AddText(VendorId.Cisco, CiscoType.AvPair, "cisco-wlan-ssid=guest");
        var packet = builder.Build();
        var login = LoginProbe.Read(ConnectionReader.Read(packet, new() { Source = IPAddress.Loopback }), packet, user);
        Assert.Equal(clues, login.Clues().Select(clue => $"{clue.Name}={clue.Value}"));
    }

    private static string Tlv(string protocol, int type, string value) =>
        $"{protocol}={(char)(type >> 8)}{(char)(type & 255)}\0{(char)value.Length}{value}";

    private static string[] Read(params string[] pairs)
    {
        var packet = PacketBuilder.Request(RadiusCode.AccountingRequest, 1, new("secret"));
        Array.ForEach(pairs, pair => packet.Add(VendorId.Cisco, CiscoType.AvPair, Encoding.Latin1.GetBytes(pair)));
        return [.. SensorProbe.Read(packet.Build().Attributes, Mac).Select(clue => $"{clue.Name}={clue.Value}")];
    }
}
