using System.Net;

namespace Limen.Radius;

/// <summary>Spares an allocation for each packet from an address seen before. For one thread; a collision replaces.</summary>
internal sealed class AddressCache
{
    private const int Slots = 2048;

    private readonly (RawAddress Raw, IPAddress? Address)[] slots = new (RawAddress, IPAddress?)[Slots];

    public IPAddress Get(in RawAddress raw)
    {
        ref var slot = ref slots[raw.GetHashCode() & (Slots - 1)];
        if (slot.Address is null || slot.Raw != raw)
        {
            slot = (raw, raw.ToIPAddress());
        }

        return slot.Address!;
    }
}
