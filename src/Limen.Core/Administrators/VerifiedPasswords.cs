using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Limen.Core.Configuration;

namespace Limen.Core.Administrators;

/// <summary>
/// A keyed digest of each account's password while it is in use, so one entry per account at most. Not thread-safe.
/// </summary>
internal sealed class VerifiedPasswords(TimeProvider time)
{
    /// <summary>Counted from the last use, so that a client which keeps polling never queues behind guesses.</summary>
    public static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(10);

    private readonly byte[] _key = RandomNumberGenerator.GetBytes(32);
    private readonly Dictionary<Guid, (Secret? Hash, UInt128 Digest, long UsedAt)> _entries = [];

    /// <summary>Any thread may call this. The key is secret, so comparing digests in variable time tells nothing.</summary>
    public UInt128 Digest(string password)
    {
        Span<byte> digest = stackalloc byte[HMACSHA256.HashSizeInBytes];
        HMACSHA256.HashData(_key, MemoryMarshal.AsBytes(password.AsSpan()), digest);
        return BinaryPrimitives.ReadUInt128LittleEndian(digest);
    }

    /// <summary>Null if the account's present password has not been verified lately.</summary>
    public bool? Matches(Administrator account, UInt128 digest)
    {
        if (!_entries.TryGetValue(account.Id, out var entry) || IsStale(entry.UsedAt)
            || !Equals(entry.Hash, account.PasswordHash))
        {
            _entries.Remove(account.Id);
            return null;
        }

        if (entry.Digest == digest)
        {
            _entries[account.Id] = entry with { UsedAt = time.GetTimestamp() };
        }

        return entry.Digest == digest;
    }

    public void Add(Administrator account, UInt128 digest)
    {
        foreach (var (id, _) in _entries.Where(entry => IsStale(entry.Value.UsedAt)).ToList())
        {
            _entries.Remove(id);
        }

        _entries[account.Id] = (account.PasswordHash, digest, time.GetTimestamp());
    }

    private bool IsStale(long usedAt) => time.GetElapsedTime(usedAt) >= Lifetime;
}
