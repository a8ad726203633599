using Limen.Core.Attempts;
using Limen.Core.Journal;

namespace Limen.Storage.Monitoring;

/// <summary>Reads the log from outside the server, whether or not one is running.</summary>
public static class StoredAttempts
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    /// <summary>Every attempt since a time in UTC, newest first, read as they are asked for.</summary>
    public static IEnumerable<Attempt> Since(DataDirectory directory, DateTime since)
    {
        if (!directory.Database.IsShared && !File.Exists(directory.MonitoringDatabase))
        {
            yield break;
        }

        using var database = MonitoringSchema.Open(directory, Patience);
        var records = new JournalTable(database).Before(long.MaxValue, JournalRecord.IdAt(since));
        foreach (var attempt in records.OfType<Attempt>().Where(attempt => attempt.At >= since))
        {
            yield return attempt;
        }
    }
}
