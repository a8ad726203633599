using System.Buffers;
using System.Buffers.Binary;
using Limen.Core.Attempts;
using Limen.Core.Journal;
using Limen.Storage.Database;

namespace Limen.Storage.Monitoring;

/// <summary>
/// Finds journal records by key, without a B-tree on random keys.
/// <code>
///   journal   ──[ … ]──[ … ]──[ … ]──[ … ]──[ … ]──[ … ]──▶ ids
///   index     │ sealed segment │ sealed segment │ open segment, in memory
/// </code>
/// A segment is a hash table of postings (a key's hash and a record's id) for one stretch of the journal. When it is full it is
/// written once, a row per bucket, and never changed. A search reads one bucket of each segment, newest first, a purge drops
/// whole segments, and a start rebuilds the open one from the journal.
/// </summary>
internal sealed class HistoryIndex(SqlDatabase database, JournalTable journal, int segmentPostings) : IJournalSummary
{
    private const int Buckets = 256;
    private const int PostingBytes = sizeof(uint) + sizeof(long);

    private readonly Lock _gate = new();
    private Segment _open = new();

    /// <summary>The id that ends each sealed segment, oldest first.</summary>
    private long[] _sealed = [];

    public bool IsFull => _open.Size >= segmentPostings;

    /// <summary>Reads which segments are sealed, and makes the open one from the records after them.</summary>
    public void Load(bool maySeal)
    {
        var stored = database.Read(sql =>
            sql.Query("SELECT last_id FROM history_index WHERE bucket = 0 ORDER BY 1", row => row.GetInt64(0)));
        var open = new Segment();
        foreach (var record in journal.After(stored.LastOrDefault()))
        {
            open.Add(record);
            if (maySeal && open.Size >= segmentPostings)
            {
                Store(open, open.LastId);
                stored.Add(open.LastId);
                open.Clear();
            }
        }

        lock (_gate)
        {
            (_sealed, _open) = ([.. stored], open);
        }
    }

    /// <summary>Files records that are durable. This and <see cref="SealIfFull"/> are for the journal's thread only.</summary>
    public void Add(IEnumerable<JournalRecord> records)
    {
        lock (_gate)
        {
            foreach (var record in records)
            {
                _open.Add(record);
            }
        }
    }

    public void SealIfFull()
    {
        if (IsFull)
        {
            Store(_open, _open.LastId);
            lock (_gate)
            {
                _sealed = [.. _sealed, _open.LastId];
                _open.Clear();
            }
        }
    }

    /// <summary>The ids, from <paramref name="firstId"/> on and newest first, of records that may have the key.</summary>
    public IEnumerable<long> Find(HistoryKey key, long firstId, long beforeId)
    {
        var hash = key.StableHash();
        List<long> ids;
        long[] segments;
        lock (_gate)
        {
            (ids, segments) = (Matches(_open.Bucket(hash).WrittenSpan, hash), _sealed);
        }

        var wanted = segments.Where((lastId, index) =>
            lastId >= firstId && (index == 0 || segments[index - 1] < beforeId)).Reverse();
        return ids.Concat(wanted.SelectMany(Search)).SkipWhile(id => id >= beforeId).TakeWhile(id => id >= firstId);

        List<long> Search(long lastId) => Matches(
            (byte[]?)database.Read(sql =>
                sql.Scalar(
                    "SELECT postings FROM history_index WHERE last_id = $1 AND bucket = $2", lastId, (long)(hash % Buckets))),
            hash);
    }

    public IReadOnlyList<LoginTally> Tallies(DateTime since)
    {
        List<LoginTally> open;
        long sealedThrough;
        lock (_gate)
        {
            (open, sealedThrough) = ([.. _open.Summary.Tallies(since)], _sealed.LastOrDefault());
        }

        return [.. open, .. database.Read(sql => SegmentSummary.StoredTallies(sql, since, sealedThrough))];
    }

    public IReadOnlyDictionary<Guid, DateTime> LastHeard()
    {
        List<KeyValuePair<Guid, DateTime>> open;
        lock (_gate)
        {
            open = [.. _open.Summary.Heard];
        }

        var heard = database.Read(SegmentSummary.StoredHeard);
        open.ForEach(device => heard[device.Key] = device.Value);
        return heard;
    }

    public void Purge(long throughId)
    {
        var due = database.Read(sql => sql.Query(
            "SELECT last_id FROM history_index WHERE bucket = 0 AND last_id <= $1 ORDER BY 1",
            row => row.GetInt64(0),
            throughId));
        foreach (var lastId in due)
        {
            database.Write(sql =>
            {
                sql.Execute("DELETE FROM history_index WHERE last_id <= $1", lastId);
                sql.Execute("DELETE FROM history_tallies WHERE last_id <= $1", lastId);
            });
        }

        Forget(throughId);
    }

    /// <summary>The part of a purge that is in memory.</summary>
    public void Forget(long throughId)
    {
        lock (_gate)
        {
            _open.Summary.Purge(DateTime.UnixEpoch.AddTicks(throughId * TimeSpan.TicksPerMicrosecond));
            _sealed = [.. _sealed.Where(lastId => lastId > throughId)];
        }
    }

    /// <summary>
    /// Makes every sealed segment anew from the journal, while searches and new records go on. Returns how many.
    /// </summary>
    public int Rebuild()
    {
        var (segment, previous, segments) = (new Segment(), 0L, _sealed);
        foreach (var lastId in segments)
        {
            segment.Clear();
            foreach (var record in journal.After(previous).TakeWhile(record => record.Id <= lastId))
            {
                segment.Add(record);
            }

            Store(segment, previous = lastId);
        }

        return segments.Length;
    }

    private static List<long> Matches(ReadOnlySpan<byte> postings, ulong hash)
    {
        var ids = new List<long>();
        for (var at = postings.Length - PostingBytes; at >= 0; at -= PostingBytes)
        {
            if (BinaryPrimitives.ReadUInt32LittleEndian(postings[at..]) == hash >> 32)
            {
                ids.Add(BinaryPrimitives.ReadInt64LittleEndian(postings[(at + sizeof(uint))..]));
            }
        }

        return ids;
    }

    private void Store(Segment segment, long lastId) => database.Write(sql =>
    {
        lock (_gate)
        {
            segment.Summary.Store(sql, lastId);
        }

        sql.ExecuteMany(
            "INSERT INTO history_index VALUES ($1, $2, $3) ON CONFLICT (last_id, bucket) DO UPDATE SET postings = $3",
            Enumerable.Range(0, Buckets).Select(bucket =>
                new object[] { lastId, bucket, segment.Bucket((ulong)bucket).WrittenSpan.ToArray() }));
    });

    private sealed class Segment
    {
        private readonly ArrayBufferWriter<byte>?[] _buckets = new ArrayBufferWriter<byte>?[Buckets];
        private readonly List<HistoryKey> _keys = [];

        public SegmentSummary Summary { get; private set; } = new();

        public int Postings { get; private set; }

        public int Records { get; private set; }

        /// <summary>Records without a key count too, because a start reads all that no segment covers.</summary>
        public int Size => Math.Max(Postings, Records);

        public long LastId { get; private set; }

        public ArrayBufferWriter<byte> Bucket(ulong hash) => _buckets[hash % Buckets] ??= new();

        public void Add(JournalRecord record)
        {
            Summary.Add(record);
            _keys.Clear();
            record.AddKeys(_keys);
            foreach (var key in _keys)
            {
                var hash = key.StableHash();
                var bucket = Bucket(hash);
                var posting = bucket.GetSpan(PostingBytes);
                BinaryPrimitives.WriteUInt32LittleEndian(posting, (uint)(hash >> 32));
                BinaryPrimitives.WriteInt64LittleEndian(posting[sizeof(uint)..], record.Id);
                bucket.Advance(PostingBytes);
            }

            (Postings, Records, LastId) = (Postings + _keys.Count, Records + 1, record.Id);
        }

        public void Clear()
        {
            Array.ForEach(_buckets, bucket => bucket?.ResetWrittenCount());
            (Postings, Records, Summary) = (0, 0, new());
        }
    }
}
