using System.Net;
using Limen.Core.Journal;

namespace Limen.Core.Attempts;

/// <summary>Which attempts to show. All that is set must hold.</summary>
public sealed record AttemptFilter
{
    /// <summary>A MAC in any spelling, or another Calling-Station-Id.</summary>
    public string? Station { get; init; }

    public string? UserName { get; init; }

    /// <summary>The device's source address, or the address that it gives itself.</summary>
    public IPAddress? Device { get; init; }

    public Step? Reason { get; init; }

    public bool? Passed { get; init; }

    /// <summary>In UTC.</summary>
    public DateTime? Since { get; init; }

    /// <summary>Any further test. It has no index, so a search for something rare stops early and says where.</summary>
    public Func<Attempt, bool>? Test { get; init; }

    /// <summary>The narrowest key that every match has.</summary>
    public HistoryKey? Key =>
        Station is not null ? new(Topic.Attempt, LookupKey.Station(Station))
        : UserName is not null ? new(Topic.Attempt, Attempt.UserKey(UserName))
        : Reason is { } reason ? new(Topic.Attempt, LookupKey.Reason(reason))
        : Device is not null ? new(Topic.Attempt, LookupKey.Device(Device))
        : Passed == false ? new(Topic.Failure, LookupKey.Everything)
        : null;

    public bool Holds(Attempt attempt) =>
        (Station is null || attempt.Connection.StationKey == LookupKey.Station(Station))
        && (UserName is null || (attempt.UserName is { } name && LookupKey.User(name) == LookupKey.User(UserName)))
        && (Device is null || Device.Equals(attempt.Connection.Nas.Source) || Device.Equals(attempt.Connection.Nas.Address))
        && (Reason is null || (attempt.Verdict.Failure ?? (Step)attempt.Verdict.Outcome) == Reason)
        && (Passed is null || attempt.Verdict.Passed == Passed)
        && Test?.Invoke(attempt) != false;
}

/// <summary>Attempts, newest first, and the id to go on before if there may be older ones.</summary>
public sealed record AttemptPage(IReadOnlyList<Attempt> Attempts, long? Next);

/// <summary>Reads the attempts in the journal.</summary>
public sealed class AttemptLog(IJournal journal)
{
    /// <summary>How many records one search reads at most, so that no filter makes a page slow.</summary>
    private const int MaxRead = 10_000;

    /// <summary>Up to <paramref name="most"/> matches with ids below <paramref name="beforeId"/>.</summary>
    public async Task<AttemptPage> SearchAsync(AttemptFilter filter, int most, long beforeId = long.MaxValue)
    {
        await journal.FlushAsync();
        var since = filter.Since ?? DateTime.UnixEpoch;
        var (found, read) = (new List<Attempt>(), 0);
        foreach (var record in filter.Key is { } key ? journal.Find(key, since, beforeId) : journal.Before(beforeId, since))
        {
            if (record is Attempt attempt && filter.Holds(attempt))
            {
                found.Add(attempt);
            }

            if (found.Count == most || ++read == MaxRead)
            {
                return new(found, record.Id);
            }
        }

        return new(found, null);
    }

    /// <summary>Every attempt since a time, newest first, read as they are asked for.</summary>
    public IEnumerable<Attempt> Since(DateTime since) => journal.Before(long.MaxValue, since).OfType<Attempt>();

    /// <summary>Waits until the attempts made so far can be read.</summary>
    public Task FlushAsync() => journal.FlushAsync();

    /// <summary>The records of one sort about one thing, newest first.</summary>
    public IEnumerable<JournalRecord> About(HistoryKey key, DateTime since) => journal.Find(key, since);

    public async Task<Attempt?> FindAsync(long id)
    {
        await journal.FlushAsync();
        return journal.Find(id) as Attempt;
    }
}
