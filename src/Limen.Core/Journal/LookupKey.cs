using System.Net;
using Limen.Core.Devices;
using Limen.Core.Identities;

namespace Limen.Core.Journal;

/// <summary>Something to look a session or a record up by. Text compares without case.</summary>
public readonly record struct LookupKey
{
    private readonly UInt128 _number;
    private readonly string? _text;

    private LookupKey(KeyFacet facet, UInt128 number, string? text = null) => (Facet, _number, _text) = (facet, number, text);

    public static LookupKey Everything => new(KeyFacet.Everything, 0);

    internal KeyFacet Facet { get; }

    /// <summary>The MAC that a station or a user name spells.</summary>
    internal MacAddress? Mac => _text is null && Facet is KeyFacet.Station or KeyFacet.User ? new((ulong)_number) : null;

    public static LookupKey Station(MacAddress mac) => new(KeyFacet.Station, mac.Value);

    /// <summary>A Calling-Station-Id: a MAC in any spelling, or other text such as a VPN peer's address.</summary>
    public static LookupKey Station(string text) =>
        MacAddress.TryParse(text, out var mac) ? Station(mac) : new(KeyFacet.Station, 0, text);

    /// <summary>A user name. Under MAB that is a MAC, which matches in any spelling.</summary>
    public static LookupKey User(string name) =>
        MacAddress.TryParse(name, out var mac) ? new(KeyFacet.User, mac.Value) : new(KeyFacet.User, 0, name);

    public static LookupKey Device(IPAddress address) => new(KeyFacet.Device, Addresses.ToNumber(address));

    public static LookupKey EndpointAddress(IPAddress address) => new(KeyFacet.EndpointAddress, Addresses.ToNumber(address));

    public static LookupKey AuditSessionId(string id) => new(KeyFacet.AuditSessionId, 0, id);

    public static LookupKey Reason(Attempts.Step reason) => new(KeyFacet.Reason, (uint)reason);

    public bool Equals(LookupKey other) =>
        Facet == other.Facet && _number == other._number && string.Equals(_text, other._text, StringComparison.OrdinalIgnoreCase);

    public override int GetHashCode() => StableHash(0).GetHashCode();

    internal static LookupKey AcctSessionId(IPAddress source, string id) =>
        new(KeyFacet.AcctSessionId, Addresses.ToNumber(source), id);

    /// <summary>The stored history index is made of these hashes: changing them is a change of the data format.</summary>
    internal ulong StableHash(ulong seed)
    {
        var hash = Mix(Mix(Mix((seed << 8) | (uint)Facet) ^ (ulong)_number) ^ (ulong)(_number >> 64));
        foreach (var c in _text ?? "")
        {
            hash = (hash ^ char.ToUpperInvariant(c)) * 0x100_0000_01B3;
        }

        return Mix(hash);
    }

    private static ulong Mix(ulong value)
    {
        value = (value ^ (value >> 32)) * 0x9E37_79B9_7F4A_7C15;
        return value ^ (value >> 29);
    }
}

internal enum KeyFacet
{
    Everything = 1,
    Station = 2,
    User = 3,
    Device = 4,
    EndpointAddress = 5,
    AuditSessionId = 6,
    AcctSessionId = 7,
    Reason = 8,
}
