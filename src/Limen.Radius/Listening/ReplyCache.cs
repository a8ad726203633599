using System.Runtime.InteropServices;

namespace Limen.Radius;

internal enum Admission
{
    New,
    InProgress,
    Answered,
    TooManyInProgress,
}

/// <summary>
/// Detects retransmissions for one socket (RFC 5080 section 2.2.2). Replies are copied into one of two generations; when the
/// newer is old or full, the older is emptied and takes its place. So nothing is expired one by one, and the GC has no objects
/// to trace. Only a reply displaces a reply: a request that is dropped, such as a forged one, leaves the cache as it was.
/// </summary>
internal sealed class ReplyCache(TimeProvider time)
{
    /// <summary>A reply lasts between one and two of these, within the 5 to 30 seconds of the RFC.</summary>
    public static readonly TimeSpan GenerationTime = TimeSpan.FromSeconds(15);

    /// <summary>With <see cref="MaxGenerationBytes"/>, keeps a socket's cache to about 60 MB under any load.</summary>
    public const int MaxGenerationEntries = 150_000;

    public const int MaxGenerationBytes = 16 << 20;

    /// <summary>Bounds the memory that unanswered requests hold while storage or a directory stalls.</summary>
    public const int MaxInProgress = 65_536;

    /// <summary>Leaves half of that to the other devices.</summary>
    public const int MaxInProgressPerSource = MaxInProgress / 2;

    /// <summary>From here on a source's EAP is dropped, so that it cannot fill the queue for the TLS threads alone.</summary>
    public const int MaxEapInProgressPerSource = 768;

    private readonly Lock gate = new();

    /// <summary>Requests in progress, by a hash of the source. The few sources that collide share their limits.</summary>
    private readonly int[] shares = new int[4096];
    private readonly Dictionary<(Slot, Guid Authenticator), long> inProgress = [];
    private Generation newer = new() { StartedAt = time.GetTimestamp() };
    private Generation older = new();

    public Admission Admit(RadiusRequest request, out byte[]? reply)
    {
        var (slot, authenticator) = KeyOf(request);
        lock (gate)
        {
            Expire(request.ReadAt);
            reply = newer.Find(slot, authenticator) ?? older.Find(slot, authenticator);
            if (reply is not null)
            {
                return Admission.Answered;
            }

            ref var share = ref ShareOf(slot);
            var isFull = inProgress.Count >= MaxInProgress || share >= MaxInProgressPerSource
                || (share >= MaxEapInProgressPerSource && request.Packet.Attributes.Contains(AttributeType.EapMessage));
            if (isFull && !inProgress.ContainsKey((slot, authenticator)))
            {
                return Admission.TooManyInProgress;
            }

            if (!inProgress.TryAdd((slot, authenticator), request.ReadAt))
            {
                return Admission.InProgress;
            }

            share++;
            return Admission.New;
        }
    }

    public void Remember(RadiusRequest request, ReadOnlySpan<byte> reply)
    {
        var (slot, authenticator) = KeyOf(request);
        var now = time.GetTimestamp();
        lock (gate)
        {
            Release((slot, authenticator));
            Expire(now);
            if (!newer.HasRoomFor(reply.Length))
            {
                Rotate(now);
            }

            newer.Add(slot, authenticator, request.ReadAt, reply);
        }
    }

    public void Forget(RadiusRequest request)
    {
        lock (gate)
        {
            Release(KeyOf(request));
        }
    }

    // Guid serves as 16 bytes that compare quickly.
    private static (Slot, Guid) KeyOf(RadiusRequest request) =>
        (new Slot(request.Route.Remote, request.Route.Port, request.Packet.Identifier, request.Packet.Code),
            new Guid(request.Packet.Authenticator));

    private ref int ShareOf(in Slot slot) => ref shares[slot.Address.GetHashCode() & (shares.Length - 1)];

    private void Release(in (Slot Slot, Guid) key)
    {
        if (inProgress.Remove(key))
        {
            ShareOf(key.Slot)--;
        }
    }

    private void Expire(long now)
    {
        var age = time.GetElapsedTime(newer.StartedAt, now);
        if (age >= 2 * GenerationTime)
        {
            newer.Clear();
            Rotate(now);
        }
        else if (age >= GenerationTime)
        {
            Rotate(newer.StartedAt + (long)(GenerationTime.TotalSeconds * time.TimestampFrequency));
        }
    }

    private void Rotate(long now)
    {
        (newer, older) = (older, newer);
        newer.Clear();
        newer.StartedAt = now;

        // A request that its handler lost must not silence its retransmissions, or hold its place, for ever.
        foreach (var (key, readAt) in inProgress)
        {
            if (time.GetElapsedTime(readAt, now) >= 2 * GenerationTime)
            {
                Release(key);
            }
        }
    }

    /// <summary>A client has one request at a time in each of these.</summary>
    private readonly record struct Slot(RawAddress Address, ushort Port, byte Identifier, RadiusCode Code)
    {
        public override int GetHashCode() => HashCode.Combine(Address, (Port << 8) | Identifier);
    }

    private readonly record struct Entry(Guid Authenticator, long ReadAt, int Start, ushort Length, ushort Room);

    private sealed class Generation
    {
        private readonly Dictionary<Slot, Entry> entries = [];
        private readonly List<byte> bytes = new(capacity: 1 << 16);

        public long StartedAt { get; set; }

        public bool HasRoomFor(int length) => entries.Count < MaxGenerationEntries && bytes.Count + length <= MaxGenerationBytes;

        public byte[]? Find(in Slot slot, Guid authenticator) =>
            entries.TryGetValue(slot, out var entry) && entry.Authenticator == authenticator
                ? CollectionsMarshal.AsSpan(bytes).Slice(entry.Start, entry.Length).ToArray()
                : null;

        public void Add(in Slot slot, Guid authenticator, long readAt, ReadOnlySpan<byte> reply)
        {
            ref var entry = ref CollectionsMarshal.GetValueRefOrAddDefault(entries, slot, out var exists);

            // A late reply to a request that the client gave up must not displace the reply to its successor.
            if (exists && entry.ReadAt > readAt)
            {
                return;
            }

            if (exists && reply.TryCopyTo(CollectionsMarshal.AsSpan(bytes).Slice(entry.Start, entry.Room)))
            {
                entry = entry with { Authenticator = authenticator, ReadAt = readAt, Length = (ushort)reply.Length };
            }
            else
            {
                entry = new Entry(authenticator, readAt, bytes.Count, (ushort)reply.Length, Room: (ushort)reply.Length);
                bytes.AddRange(reply);
            }
        }

        public void Clear()
        {
            entries.Clear();
            bytes.Clear();
        }
    }
}
