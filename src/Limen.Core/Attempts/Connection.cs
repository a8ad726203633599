using System.Net;
using Limen.Core.Collections;
using Limen.Core.Identities;
using Limen.Core.Journal;

namespace Limen.Core.Attempts;

/// <summary>Who is connected where, as a packet tells it. Text is as the device sent it, so that a CoA can echo it.</summary>
public sealed record Connection
{
    public required Nas Nas { get; init; }

    public uint? NasPort { get; init; }

    public string? NasPortId { get; init; }

    /// <summary>The number of NAS-Port-Type.</summary>
    public uint? NasPortType { get; init; }

    public string? CallingStationId { get; init; }

    /// <summary>The endpoint's MAC, if the packet names one.</summary>
    public MacAddress? Mac { get; init; }

    public string? CalledStationId { get; init; }

    /// <summary>The User-Name attribute. For the identity that was checked, see <see cref="Attempt.UserName"/>.</summary>
    public string? RadiusUserName { get; init; }

    public string? AuditSessionId { get; init; }

    /// <summary>The device sent no audit session id and we made this one up, so it would not recognise it.</summary>
    public bool AuditIdIsOurs { get; init; }

    public IPAddress? FramedAddress { get; init; }

    public ValueList<IPAddress> FramedIPv6Addresses { get; init; }

    /// <summary>Wireless - Other (18) or Wireless - IEEE 802.11 (19).</summary>
    public bool IsWireless => NasPortType is 18 or 19;

    /// <summary>The endpoint as answers show it: the MAC in its one spelling, or other text as it was received.</summary>
    public string? Station => Mac?.ToString() ?? CallingStationId;

    /// <summary>RFC 3580, 3.20: Called-Station-Id is the access point's MAC, a colon and the SSID.</summary>
    public string? CalledSsid()
    {
        foreach (var colon in (ReadOnlySpan<int>)[17, 14, 12])
        {
            if (CalledStationId is { } called && called.Length > colon + 1 && called[colon] == ':'
                && MacAddress.TryParse(called.AsSpan(0, colon), out _))
            {
                return called[(colon + 1)..];
            }
        }

        return null;
    }

    public string? DeviceAuditId => AuditIdIsOurs ? null : AuditSessionId;

    internal LookupKey? StationKey =>
        Mac is { } mac ? LookupKey.Station(mac) : CallingStationId is { } text ? LookupKey.Station(text) : null;

    /// <summary>Adds a key for each way in which the Monitoring API asks for a session.</summary>
    internal void AddKeys(List<HistoryKey> keys, Topic topic, string? userName)
    {
        Add(StationKey);
        Add(userName is null ? null : LookupKey.User(userName));
        Add(LookupKey.Device(Nas.Source));
        Add(Nas.IPv4Address is null ? null : LookupKey.Device(Nas.IPv4Address));
        Add(Nas.IPv6Address is null ? null : LookupKey.Device(Nas.IPv6Address));
        Add(FramedAddress is null ? null : LookupKey.EndpointAddress(FramedAddress));
        foreach (var address in FramedIPv6Addresses.Span)
        {
            Add(LookupKey.EndpointAddress(address));
        }

        void Add(LookupKey? subject)
        {
            if (subject is not null && !keys.Contains(new(topic, subject.Value)))
            {
                keys.Add(new(topic, subject.Value));
            }
        }
    }
}
