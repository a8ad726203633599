using System.Buffers.Binary;
using System.Text;
using Limen.Core.Collections;
using Limen.Core.Identities;
using Limen.Core.Profiling;
using Limen.Radius;

namespace Limen.Access.Probes;

/// <summary>
/// Reads the Cisco AV pairs in which accounting passes on what an endpoint said of itself. A device sensor's pair is a name, an
/// equals sign, two bytes of type, two of length, and the value. A VPN gateway's is the text <c>mdm-tlv=key=value</c>.
/// </summary>
internal static class SensorProbe
{
    private delegate NamedValue? Decoder(int type, ReadOnlySpan<byte> value);

    private static ReadOnlySpan<byte> Mdm => "mdm-tlv="u8;

    public static void Offer(Profiler profiler, MacAddress mac, RadiusPacket packet)
    {
        var (digest, any) = (default(HashCode), false);
        foreach (var attribute in packet.Attributes)
        {
            if (attribute.Is(VendorId.Cisco, CiscoType.AvPair)
                && (DecoderOf(attribute.Value) is not null || attribute.Value.StartsWith(Mdm)))
            {
                digest.AddBytes(attribute.Value);
                any = true;
            }
        }

        if (any)
        {
            profiler.Offer(
                mac, Probe.Sensor, digest.ToHashCode(), (packet, mac), static sent => Read(sent.packet.Attributes, sent.mac));
        }
    }

    public static ValueList<NamedValue> Read(AttributeList attributes, MacAddress mac)
    {
        List<NamedValue?> heard = [], claimed = [];
        bool? isOwn = null;
        foreach (var attribute in attributes)
        {
            var pair = attribute.Is(VendorId.Cisco, CiscoType.AvPair) ? attribute.Value : default;
            var rest = pair[(pair.IndexOf((byte)'=') + 1)..];
            if (DecoderOf(pair) is { } decode)
            {
                if (rest.Length >= 4 && BinaryPrimitives.ReadUInt16BigEndian(rest[2..]) == rest.Length - 4)
                {
                    heard.Add(decode(BinaryPrimitives.ReadUInt16BigEndian(rest), rest[4..]));
                }
            }
            else if (pair.StartsWith(Mdm) && Encoding.UTF8.GetString(rest).Split('=', 2) is [var key, var value])
            {
                if (key is ClueNames.DevicePlatform or ClueNames.DeviceType)
                {
                    claimed.Add(new(key, value));
                }
                else if (key == "device-mac")
                {
                    isOwn = isOwn == true || MacAddress.ParseOrNull(value) == mac;
                }
            }
        }

        // A client names whatever MACs it likes, so what it says never reaches an endpoint other than the session's.
        return [.. heard.Concat(isOwn == false ? [] : claimed).OfType<NamedValue>()];
    }

    private static Decoder? DecoderOf(ReadOnlySpan<byte> pair) =>
        pair.StartsWith("dhcp-option="u8) ? ClueDecoder.Dhcp
        : pair.StartsWith("lldp-tlv="u8) ? ClueDecoder.Lldp
        : pair.StartsWith("cdp-tlv="u8) ? ClueDecoder.Cdp
        : pair.StartsWith("http-tlv="u8) ? ClueDecoder.Http
        : null;
}
