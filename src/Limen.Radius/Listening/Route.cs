using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace Limen.Radius;

/// <summary>Where a datagram came from and which local address it asked, without anything for the GC to trace.</summary>
internal readonly record struct Route(RawAddress Remote, ushort Port, RawAddress Local);

/// <summary>An IP address as its 16 bytes in wire order; IPv4 is held in its IPv6-mapped form.</summary>
internal readonly record struct RawAddress(ulong First, ulong Second, uint Scope)
{
    private static ReadOnlySpan<byte> MappedPrefix => [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xFF, 0xFF];

    public static RawAddress Read(ReadOnlySpan<byte> address, uint scope = 0)
    {
        Span<byte> bytes = stackalloc byte[16];
        MappedPrefix.CopyTo(bytes);
        address.CopyTo(bytes[^address.Length..]);
        return new RawAddress(MemoryMarshal.Read<ulong>(bytes), MemoryMarshal.Read<ulong>(bytes[8..]), scope);
    }

    public static RawAddress From(IPAddress address) =>
        Read(address.GetAddressBytes(), address.AddressFamily == AddressFamily.InterNetworkV6 ? (uint)address.ScopeId : 0);

    /// <summary>Fills 16 bytes with the IPv6 form, or 4 with the IPv4 form.</summary>
    public void Write(Span<byte> target) => MemoryMarshal.AsBytes([First, Second])[^target.Length..].CopyTo(target);

    public IPAddress ToIPAddress()
    {
        Span<byte> bytes = stackalloc byte[16];
        Write(bytes);
        return bytes.StartsWith(MappedPrefix) ? new IPAddress(bytes[MappedPrefix.Length..]) : new IPAddress(bytes, Scope);
    }

    public override int GetHashCode() => HashCode.Combine((int)First, (int)(First >> 32), (int)Second, (int)(Second >> 32));
}
