using Limen.Core.Audit;
using Limen.Core.Forwarding;
using Limen.Core.Journal;
using Limen.Storage.Configuration;
using Limen.Storage.Database;
using Limen.Storage.Monitoring;

namespace Limen.Storage.Forwarding;

/// <summary>
/// The stored records that receivers are sent, and how far each has got. It has connections of its own, so that a reader never
/// takes one that the journal's writer needs.
/// </summary>
public sealed class StoredEvents : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly SqlDatabase _config;
    private readonly SqlDatabase _monitoring;
    private readonly JournalTable _journal;

    public StoredEvents(DataDirectory directory)
    {
        _config = ConfigSchema.Open(directory);
        try
        {
            _monitoring = MonitoringSchema.Open(directory, Patience);
        }
        catch
        {
            _config.Dispose();
            throw;
        }

        _journal = new(_monitoring);
    }

    /// <summary>
    /// The newest records. None with a lower id can appear later: on either database, each source's ids are given out under a
    /// lock that is held until the commit.
    /// </summary>
    public Position Head() => new(
        Math.Max(_journal.LastRowThrough(long.MaxValue), _journal.PurgedThrough()),
        _config.Read(sql => sql.Number("SELECT max(id) FROM audit")));

    /// <summary>The newest records that were deleted, or are being deleted.</summary>
    public Position Purged() =>
        new(_journal.PurgedThrough(), _config.Read(sql => sql.Number("SELECT through FROM audit_purged")));

    /// <summary>The first records after one id and up to another, oldest first.</summary>
    public List<JournalRecord> Journal(long after, long through, int most) => [.. _journal.After(after, through).Take(most)];

    /// <inheritdoc cref="Journal"/>
    public List<(long Id, AuditRecord Record)> Audit(long after, long through, int most) =>
        after < through ? _config.Read(sql => AuditLog.After(sql, after, through, most)) : [];

    /// <summary>Null if the receiver has been removed.</summary>
    public Progress? ProgressOf(Guid receiver) => _config.Read(ProgressTable.Read).GetValueOrDefault(receiver);

    public void Save(Guid receiver, Progress progress) => _config.Write(sql => ProgressTable.Save(sql, receiver, progress));

    public void Dispose()
    {
        _monitoring.Dispose();
        _config.Dispose();
    }
}
