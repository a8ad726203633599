using Limen.Core.Forwarding;
using Limen.Storage.Forwarding;

namespace Limen.Forwarding;

/// <summary>Events that go out together, and the position of a receiver that has them.</summary>
internal sealed record Batch(IReadOnlyList<Notice> Events, Position Through);

/// <summary>A stretch of the log, as the events that one receiver wants of it.</summary>
/// <param name="Events">Each is made when it is asked for, and comes with the position after it.</param>
/// <param name="End">The position after the whole stretch.</param>
/// <param name="IsLast">Whether it reached the end of the log.</param>
internal sealed record Page(IEnumerable<(Notice Notice, Position After)> Events, Position End, bool IsLast)
{
    private const int MaxRecords = 5000;

    public static Page Read(StoredEvents log, Position start, EventKinds kinds, Notices notices)
    {
        // A position beyond the end, after a restore or a step of the clock, would hide the records that come next.
        var head = log.Head();
        start = new(Math.Min(start.Journal, head.Journal), Math.Min(start.Audit, head.Audit));

        var audit = kinds.HasFlag(EventKinds.Audit) ? log.Audit(start.Audit, head.Audit, MaxRecords) : [];
        var journal = kinds != EventKinds.Audit ? log.Journal(start.Journal, head.Journal, MaxRecords) : [];
        var end = new Position(
            journal.Count == MaxRecords ? journal[^1].Id : head.Journal, audit.Count == MaxRecords ? audit[^1].Id : head.Audit);
        return new(
            audit.Select(row => (notices.Of(row.Id, row.Record), start with { Audit = row.Id })).Concat(journal
                .Where(record => (Notices.KindOf(record) & kinds) != 0)
                .Select(record => (notices.Of(record), end with { Journal = record.Id }))),
            end,
            end == head);
    }

    public IEnumerable<Batch> Batches(int mostBytes)
    {
        var (events, bytes, through) = (new List<Notice>(), 0, End);
        foreach (var (notice, after) in Events)
        {
            if (bytes + notice.Json.Length > mostBytes)
            {
                yield return new(events, through);
                (events, bytes) = ([], 0);
            }

            events.Add(notice);
            (bytes, through) = (bytes + notice.Json.Length, after);
        }

        if (events.Count > 0)
        {
            yield return new(events, End);
        }
    }
}
