using System.Globalization;

namespace Limen.Web.Ers.Bulk;

/// <summary>The statuses of recent bulk requests. The oldest go early if there are too many.</summary>
internal sealed class BulkHistory(TimeProvider time)
{
    public const int MaxStatuses = 2000;
    public static readonly TimeSpan Lifetime = TimeSpan.FromHours(2);

    /// <summary>About 250,000 ordinary rows.</summary>
    private const long MaxBytes = 64 << 20;
    private const int BytesPerRow = 128;

    private readonly Lock _gate = new();
    private readonly Queue<(BulkStatus Status, long At, long Bytes)> _kept = [];
    private long _bytes;
    private long _lastId;

    /// <summary>Keeps the status and returns its id, which is the time in milliseconds as ISE's are.</summary>
    public string Add(BulkStatus status)
    {
        var bytes = status.Rows.Sum(row =>
            BytesPerRow + (2L * new[] { row.Id, row.Name, row.Description, row.Failure }.Sum(text => text?.Length ?? 0)));
        lock (_gate)
        {
            _lastId = Math.Max(_lastId + 1, time.GetUtcNow().ToUnixTimeMilliseconds());
            var id = _lastId.ToString(CultureInfo.InvariantCulture);
            _kept.Enqueue((status with { Id = id }, time.GetTimestamp(), bytes));
            _bytes += bytes;
            Trim();
            return id;
        }
    }

    public BulkStatus? Find(string id)
    {
        lock (_gate)
        {
            Trim();
            return _kept.FirstOrDefault(entry => entry.Status.Id == id).Status;
        }
    }

    private void Trim()
    {
        while (_kept.TryPeek(out var oldest)
            && (_kept.Count > MaxStatuses || _bytes > MaxBytes || time.GetElapsedTime(oldest.At) > Lifetime))
        {
            _bytes -= _kept.Dequeue().Bytes;
        }
    }
}
