using System.Net;
using System.Text;
using Limen.Core.Attempts;
using Limen.Core.Collections;
using Limen.Core.Identities;
using Limen.Radius;

namespace Limen.Access.Intake;

/// <summary>Reads who is connected where from a request's attributes. Of a repeated attribute the first counts.</summary>
internal static class ConnectionReader
{
    /// <summary>Cisco's have 24 characters. A longer one than this would not fit in the Class attribute.</summary>
    private const int MaxAuditIdLength = 64;

    private const int MaxIPv6Addresses = 8;

    public static Connection Read(RadiusPacket packet, Nas sender)
    {
        string? user = null, calling = null, called = null, portId = null, identifier = null, auditId = null, echoedId = null;
        uint? port = null, portType = null;
        IPAddress? nasIPv4 = null, nasIPv6 = null, framed = null;
        ValueList<IPAddress> framedIPv6 = [];
        foreach (var attribute in packet.Attributes)
        {
            var value = attribute.Value;
            switch (attribute.Vendor, attribute.Type)
            {
                case (VendorId.Standard, AttributeType.UserName):
                    user ??= value.IsEmpty ? null : attribute.AsText();
                    break;
                case (VendorId.Standard, AttributeType.CallingStationId):
                    calling ??= Text(value);
                    break;
                case (VendorId.Standard, AttributeType.CalledStationId):
                    called ??= Text(value);
                    break;
                case (VendorId.Standard, AttributeType.NasPortId):
                    portId ??= Text(value);
                    break;
                case (VendorId.Standard, AttributeType.NasIdentifier):
                    identifier ??= Text(value);
                    break;
                case (VendorId.Standard, AttributeType.NasPort):
                    port ??= attribute.AsInteger();
                    break;
                case (VendorId.Standard, AttributeType.NasPortType):
                    portType ??= attribute.AsInteger();
                    break;
                case (VendorId.Standard, AttributeType.NasIpAddress):
                    nasIPv4 ??= Address(value, 4);
                    break;
                case (VendorId.Standard, AttributeType.NasIpv6Address):
                    nasIPv6 ??= Address(value, 16);
                    break;
                case (VendorId.Standard, AttributeType.FramedIpAddress):
                    framed ??= Address(value, 4);
                    break;
                case (VendorId.Standard, AttributeType.FramedIpv6Address):
                    framedIPv6 = With(framedIPv6, Address(value, 16));
                    break;
                case (VendorId.Standard, AttributeType.FramedIpv6Prefix) when value is [_, 128, ..]:
                    framedIPv6 = With(framedIPv6, Address(value[2..], 16));
                    break;
                case (VendorId.Standard, AttributeType.Class) when value.StartsWith("CACS:"u8)
                    && value[5..].IndexOf((byte)':') is > 0 and var end:
                    echoedId ??= AuditId(value.Slice(5, end));
                    break;
                case (VendorId.Cisco, CiscoType.AvPair) when value.StartsWith("audit-session-id="u8):
                    auditId ??= AuditId(value["audit-session-id="u8.Length..]);
                    break;
            }
        }

        return new()
        {
            Nas = Interner.Share(sender with { IPv4Address = nasIPv4, IPv6Address = nasIPv6, Identifier = identifier }),
            NasPort = port,
            NasPortId = portId,
            NasPortType = portType,
            CallingStationId = calling,

            // Some devices send zeros when they do not know the MAC, which would make all such endpoints one.
            Mac = MacAddress.ParseOrNull(calling) is { Value: not 0 } mac ? mac : null,
            CalledStationId = called,
            RadiusUserName = user,
            AuditSessionId = auditId ?? echoedId,
            AuditIdIsOurs = auditId is null && echoedId is not null,
            FramedAddress = framed,
            FramedIPv6Addresses = framedIPv6,
        };
    }

    /// <summary>Some devices send the terminator of a C string.</summary>
    public static string? Text(ReadOnlySpan<byte> value) =>
        value.TrimEnd((byte)0) is { IsEmpty: false } text ? Encoding.UTF8.GetString(text) : null;

    private static string? AuditId(ReadOnlySpan<byte> value) => value.Length <= MaxAuditIdLength ? Text(value) : null;

    // Zeros mean unknown; 255.255.255.254 and .255 say who should choose the address (RFC 2865, 5.8).
    private static IPAddress? Address(ReadOnlySpan<byte> value, int length) =>
        value.Length == length && value.ContainsAnyExcept((byte)0) && value is not [255, 255, 255, >= 254] ? new(value) : null;

    private static ValueList<IPAddress> With(ValueList<IPAddress> addresses, IPAddress? address) =>
        address is null || addresses.Count == MaxIPv6Addresses || addresses.Contains(address)
            ? addresses
            : [.. addresses, address];
}
