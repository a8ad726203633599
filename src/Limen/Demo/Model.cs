using System.Text;
using Limen.Core.Identities;

namespace Limen.Demo;

/// <summary>One thing that an endpoint says of itself, as a switch's device sensor passes it on.</summary>
internal sealed record SensorValue(string Protocol, byte Type, string Text)
{
    public byte[] ToAvPair() =>
        [.. Encoding.ASCII.GetBytes($"{Protocol}="), 0, Type, 0, (byte)Text.Length, .. Encoding.ASCII.GetBytes(Text)];
}

/// <summary>A make of endpoint: a prefix that the IEEE gave its maker, and what it says in DHCP, CDP or LLDP.</summary>
internal sealed record Model(ulong Prefix, string HostName, params SensorValue[] Says)
{
    public static readonly Model HpPrinter = new(0x3CD92B, "printer", VendorClass("Hewlett-Packard JetDirect"));
    public static readonly Model XeroxPrinter = new(0x9C934E, "printer", Lldp("Xerox VersaLink C405 Multifunction Printer"));
    public static readonly Model CiscoPhone = new(0x001B54, "phone", new SensorValue("cdp-tlv", 6, "Cisco IP Phone 8845"));
    public static readonly Model YealinkPhone = new(0x805EC0, "SIP-T46U", VendorClass("yealink"));
    public static readonly Model AxisCamera = new(0xACCC8E, "axis", VendorClass("AXIS,Dome Camera,P3245-V,10.12"));
    public static readonly Model DellLaptop = new(0xF8B156, "LAPTOP", VendorClass("MSFT 5.0"));
    public static readonly Model MacBook = new(0x3C22FB, "MacBook-Pro");
    public static readonly Model Roku = new(0xB0A737, "Roku");
    public static readonly Model RaspberryPi = new(0xB827EB, "raspberrypi");

    public MacAddress Mac(int number) => new(Prefix << 24 | 0x5E_0000 | (uint)number);

    public IEnumerable<SensorValue> Sensed(int number) => [new("dhcp-option", 12, $"{HostName}-{number}"), .. Says];

    private static SensorValue VendorClass(string text) => new("dhcp-option", 60, text);

    private static SensorValue Lldp(string description) => new("lldp-tlv", 6, description);
}
