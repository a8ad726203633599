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
internal sealed class HistoryIndex : IJournalSummary
{
    private const int Buckets = 256;
    private const int PostingBytes = sizeof(uint) + sizeof(long);

    private readonly Lock _gate = new();
    private readonly SqliteDatabase _database;
    private readonly JournalTable _journal;
    private readonly int _segmentPostings;
    private readonly Segment _open = new();

    /// <summary>The id that ends each sealed segment, oldest first.</summary>
    private long[] _sealed;

    public HistoryIndex(SqliteDatabase database, JournalTable journal, int segmentPostings)
    {
        (_database, _journal, _segmentPostings) = (database, journal, segmentPostings);
        _sealed =
            [.. database.Read(sql => sql.Query("SELECT DISTINCT last_id FROM history_index ORDER BY 1", row => row.GetInt64(0)))];
        foreach (var record in journal.After(_sealed.LastOrDefault()))
        {
            _open.Add(record);
            SealIfFull();
        }
    }

    /// <summary>Files records that are durable. This and <see cref="SealIfFull"/> are for the journal's thread only.</summary>
    public void Add(List<JournalRecord> records)
    {
        lock (_gate)
        {
            records.ForEach(_open.Add);
        }
    }

    public void SealIfFull()
    {
        // Records without a key count too, because a start reads all that no segment covers.
        if (Math.Max(_open.Postings, _open.Records) >= _segmentPostings)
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
            (byte[]?)_database.Read(sql =>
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

        return [.. open, .. _database.Read(sql => SegmentSummary.StoredTallies(sql, since, sealedThrough))];
    }

    public IReadOnlyDictionary<Guid, DateTime> LastHeard()
    {
        List<KeyValuePair<Guid, DateTime>> open;
        lock (_gate)
        {
            open = [.. _open.Summary.Heard];
        }

        var heard = _database.Read(SegmentSummary.StoredHeard);
        open.ForEach(device => heard[device.Key] = device.Value);
        return heard;
    }

    public void Purge(long throughId)
    {
        lock (_gate)
        {
            _open.Summary.Purge(DateTime.UnixEpoch.AddTicks(throughId * TimeSpan.TicksPerMicrosecond));
        }

        foreach (var lastId in _sealed.TakeWhile(lastId => lastId <= throughId))
        {
            _database.Write(sql =>
                sql.Execute(
                    "DELETE FROM history_index WHERE last_id = $1; DELETE FROM history_tallies WHERE last_id = $1", lastId));
            lock (_gate)
            {
                _sealed = _sealed[1..];
            }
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
            foreach (var record in _journal.After(previous).TakeWhile(record => record.Id <= lastId))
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

    private void Store(Segment segment, long lastId) => _database.Write(sql =>
    {
        lock (_gate)
        {
            segment.Summary.Store(sql, lastId);
        }

        for (var bucket = 0u; bucket < Buckets; bucket++)
        {
            sql.Execute(
                "INSERT OR REPLACE INTO history_index VALUES ($1, $2, $3)", lastId, bucket,
                segment.Bucket(bucket).WrittenSpan.ToArray());
        }
    });

    private sealed class Segment
    {
        private readonly ArrayBufferWriter<byte>?[] _buckets = new ArrayBufferWriter<byte>?[Buckets];
        private readonly List<HistoryKey> _keys = [];

        public SegmentSummary Summary { get; private set; } = new();

        public int Postings { get; private set; }

        public int Records { get; private set; }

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
            Array.Clear(_buckets);
            (Postings, Records, Summary) = (0, 0, new());
        }
    }
}
