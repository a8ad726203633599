using System.Text;
using Limen.Access.Probes;
using Limen.Core.Collections;
using Limen.Core.Identities;
using Limen.Core.Profiling;
using Limen.Radius;

namespace Limen.Fuzz.Targets;

/// <summary>The input is the Cisco AV pairs of one accounting request, with the length of each TLV blended in.</summary>
internal sealed class SensorTarget : ITarget
{
    private readonly MacAddress _mac = MacAddress.Parse("02:00:5E:10:00:01");

    public IEnumerable<byte[]> Seeds =>
    [
        Join(Tlv("cdp-tlv", 6, "IP Phone"), Tlv("cdp-tlv", 4, "\0\0\0\u0010"), Tlv("http-tlv", 1, "Mozilla/5.0")),
        Join(Tlv("lldp-tlv", 5, "phone1"), Tlv("lldp-tlv", 7, "\0$\0$"), Tlv("lldp-tlv", 127, "\0\u0012\u00BB\nModel 1")),
        Join(Tlv("dhcp-option", 55, "\u0001\u0003"), Tlv("dhcp-option", 77, "\u0002ab")),
        Tlv("dhcp-option", 81, "\u0004\0\0\u0002pc"),
        Join(Utf8("mdm-tlv=device-platform=win"), Utf8("mdm-tlv=device-mac=02-00-5e-10-00-01")),
    ];

    public void Run(byte[] input)
    {
        var pairs = Split(input).Where(pair => pair.Length <= AttributeWriter.MaxVendorValueLength).Take(16).ToList();
        foreach (var pair in pairs.Where(pair => !IsClaim(pair)))
        {
            if (pair.AsSpan(Array.IndexOf(pair, (byte)'=') + 1) is { Length: >= 4 } tlv)
            {
                Blend(tlv[2..], [0, (byte)(tlv.Length - 4)]);
            }
        }

        var clues = Read(pairs);
        Require(clues.Count <= pairs.Count && clues.All(clue => ClueNames.All.Contains(clue.Name)));

        // One broken pair spoils no other, and a VPN client's claims count only for its own MAC.
        var macs = pairs.Where(pair => pair.AsSpan().StartsWith("mdm-tlv=device-mac="u8)).Select(Encoding.UTF8.GetString);
        var isOwn = !macs.Any() || macs.Any(pair => MacAddress.ParseOrNull(pair.Split('=', 3)[2]) == _mac);
        var counted = pairs.Where(pair => isOwn || !IsClaim(pair)).OrderBy(IsClaim);
        Require(clues.SequenceEqual(counted.SelectMany(pair => Read([pair]))));
    }

    private static bool IsClaim(byte[] pair) => pair.AsSpan().StartsWith("mdm-tlv="u8);

    private static byte[] Tlv(string name, byte type, string value) =>
        [.. Utf8($"{name}="), 0, type, 0, 0, .. Encoding.Latin1.GetBytes(value)];

    private ValueList<NamedValue> Read(List<byte[]> pairs)
    {
        var writer = new AttributeWriter();
        pairs.ForEach(pair => writer.Add(VendorId.Cisco, CiscoType.AvPair, pair));
        Require(writer.Error is null);
        return SensorProbe.Read(new(writer.Written), _mac);
    }
}
