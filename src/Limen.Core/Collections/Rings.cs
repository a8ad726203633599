using System.Runtime.InteropServices;

namespace Limen.Core.Collections;

/// <summary>
/// Groups the numbers of slots by a hash, latest first. Each group is a ring, so that a change costs the same whether it has
/// ten members or a million. It holds no references, which leaves the collector nothing to trace. Not thread-safe.
/// </summary>
internal sealed class Rings
{
    public const int None = -1;

    private const int ChunkSlots = 4096;

    private readonly Dictionary<uint, int> _heads = [];
    private Links[]?[] _chunks = [];

    /// <summary>Makes the slot the first of its hash's ring, or with no hash takes it out.</summary>
    public void Put(int slot, uint? hash)
    {
        Remove(slot);
        if (hash is { } key)
        {
            ref var head = ref CollectionsMarshal.GetValueRefOrAddDefault(_heads, key, out var exists);
            var (next, previous) = exists ? (head, At(head).Previous) : (slot, slot);
            At(slot) = new() { Next = next, Previous = previous, Hash = key };
            At(next).Previous = At(previous).Next = head = slot;
        }
    }

    public void Remove(int slot)
    {
        if (slot / ChunkSlots >= _chunks.Length || _chunks[slot / ChunkSlots] is null || At(slot).Next == None)
        {
            return;
        }

        ref var links = ref At(slot);
        if (links.Next == slot)
        {
            _heads.Remove(links.Hash);
        }
        else
        {
            (At(links.Previous).Next, At(links.Next).Previous) = (links.Next, links.Previous);
            ref var head = ref CollectionsMarshal.GetValueRefOrNullRef(_heads, links.Hash);
            head = head == slot ? links.Next : head;
        }

        links.Next = None;
    }

    public int First(uint hash) => _heads.GetValueOrDefault(hash, None);

    public int Last(uint hash) => First(hash) is not None and var first ? At(first).Previous : None;

    /// <summary>The slot after this one in the ring that begins with <paramref name="first"/>.</summary>
    public int After(int slot, int first) => At(slot).Next is var next && next == first ? None : next;

    private ref Links At(int slot)
    {
        var (chunk, offset) = Math.DivRem(slot, ChunkSlots);
        if (chunk >= _chunks.Length)
        {
            Array.Resize(ref _chunks, 2 * (chunk + 1));
        }

        return ref (_chunks[chunk] ??= [.. Enumerable.Repeat(new Links { Next = None }, ChunkSlots)])[offset];
    }

    private struct Links
    {
        public int Next;
        public int Previous;
        public uint Hash;
    }
}
