using Limen.Core.Attempts;
using Limen.Core.Identities;
using Limen.Core.Journal;
using Limen.Core.Posture;
using Limen.Core.Profiling;
using Limen.Core.Sessions;
using Limen.Core.Syslog;
using Limen.Web.Console.Log;
using Limen.Web.Console.Parts;
using Limen.Web.Console.Shell;

namespace Limen.Web.Console.Timeline;

/// <summary>A line of a timeline. It stands for <see cref="Count"/> like it in a row.</summary>
internal sealed record Moment(DateTime At, string Kind, string Text, string Tone = "", string? Url = null)
{
    public int Count { get; init; } = 1;
}

/// <summary>What happened to one endpoint, newest first.</summary>
internal sealed record EndpointHistory(MacAddress Mac, Session? Session, IReadOnlyList<Moment> Moments, bool IsCutShort)
{
    /// <summary>How many records of each sort are read, so that an endpoint in a loop does not make the page slow.</summary>
    private const int MaxRecords = 200;

    public static async Task<EndpointHistory> ReadAsync(Visit visit, MacAddress mac)
    {
        var (log, station) = (visit.Service<AttemptLog>(), LookupKey.Station(mac));
        var live = visit.Service<SessionTracker>().FindLive(station);
        var attempts = await log.SearchAsync(new() { Station = $"{mac}" }, MaxRecords);
        var ended = About<SessionEnded>(Topic.EndedSession).Select(record => record.Session);
        List<Session> sessions = [.. ended.Prepend(live).OfType<Session>().DistinctBy(session => session.Id)];
        var places = attempts.Attempts.Where(attempt => attempt.IsLogin()).Select(attempt => (attempt.At, attempt.Connection))
            .Concat(sessions.Where(session => session.Login is null)
            .Select(session => (At: session.StartedAt, session.Connection)));
        Moment[] moments =
        [
            .. sessions.SelectMany(Accounting),
            .. About<EndpointChanged>(Topic.EndpointChange).Select(change => new Moment(
                change.At, "Changed",
                $"Its profile is now {change.State.Profile ?? "unknown"} and its posture {Label(change.State.Posture)}.")),
            .. About<SwitchReport>(Topic.SwitchReport).Select(report => new Moment(
                report.At, "Switch", $"{report.Sentence()} {report.Text}", "warn",
                report.LoginId is { } id ? $"/log/{id}" : null)),
            .. Evidence(visit.Config.FindEndpoint(mac)?.Findings ?? new()),
            .. attempts.Attempts.Select(attempt => new Moment(
                attempt.At, attempt.Verdict.Outcome.Label(), attempt.Sentence(),
                LogRows.Tone(attempt.Verdict), $"/log/{attempt.Id}")),
            .. Moves([.. places.OrderBy(place => place.At)]),
        ];
        return new(mac, live, Fold(moments.OrderByDescending(moment => moment.At)), attempts.Next is not null);

        IEnumerable<T> About<T>(Topic topic) => log.About(new(topic, station), DateTime.UnixEpoch).Take(MaxRecords).OfType<T>();
    }

    public static string Label(PostureStatus status) => status switch
    {
        PostureStatus.Compliant => "compliant",
        PostureStatus.NonCompliant => "not compliant",
        _ => "unknown",
    };

    public static string Traffic(Counters counters) =>
        $"sent {Size(counters.InputOctets)}, received {Size(counters.OutputOctets)}";

    private static string Size(ulong bytes) => bytes switch
    {
        < 1000 => $"{bytes} B",
        < 1_000_000 => $"{bytes / 1e3:0.#} kB",
        < 1_000_000_000 => $"{bytes / 1e6:0.#} MB",
        _ => $"{bytes / 1e9:0.#} GB",
    };

    private static IEnumerable<Moment> Moves(List<(DateTime At, Connection Connection)> places) => places
        .Zip(places.Skip(1), (from, to) => (to.At, From: from.Connection.Place(), To: to.Connection.Place()))
        .Where(move => move.From != move.To)
        .Select(move => new Moment(move.At, "Moved", $"From {move.From} to {move.To}."));

    private static IEnumerable<Moment> Accounting(Session session)
    {
        var place = session.Connection.Place();
        var address = session.Connection.FramedAddress is { } framed ? $" as {framed}" : "";
        var traffic = session.Accounting is { } accounting ? $" It {Traffic(accounting.Counters)}." : "";
        if (session.End is { } end)
        {
            var cause = end.Cause switch
            {
                EndCause.Stopped => "the device stopped it",
                EndCause.Replaced => "another session took its place",
                EndCause.DeviceRestarted => "the device restarted",
                EndCause.Expired => "nothing was heard of it for too long",
                EndCause.UnknownToDevice => "the device no longer knew it",
                _ => "an operator deleted it",
            };
            yield return new(end.At, "Ended",
                $"After {Words.Duration(end.At - session.StartedAt)} on {place}{address}, {cause}.{traffic}");
        }
        else if (session.Accounting is { } latest)
        {
            yield return new(latest.At, "Accounting", $"Connected to {place}{address}.{traffic}");
        }
    }

    private static IEnumerable<Moment> Evidence(Findings findings) =>
    [
        .. findings.Clues.GroupBy(clue => (clue.Since, clue.Source), (key, clues) => new Moment(
            key.Since, "Evidence",
            $"{Source(key.Source)}: {string.Join("; ", clues.Select(clue => $"{clue.Name} = {clue.Value}"))}")),
        .. findings.Reports.Select(report =>
            report.Checks.Where(check => check.FailingSince is not null).Select(check => check.Name).ToList() is [_, ..] failing
                ? new Moment(report.At, "Posture", $"{report.Source} reported as failing: {string.Join(", ", failing)}.", "warn")
                : new Moment(report.At, "Posture", $"{report.Source} reported that every check passed.")),
        .. findings.Spoofing is { } doubt
            ? new Moment[] { new(doubt.At, "Suspect", $"It was {doubt.Was}, and began to speak like {doubt.SpeaksLike}.", "bad") }
            : [],
    ];

    private static string Source(Probe probe) => probe switch
    {
        Probe.Radius => "From its login",
        Probe.Sensor => "From the device's sensor",
        _ => "From DHCP",
    };

    private static List<Moment> Fold(IEnumerable<Moment> moments)
    {
        var folded = new List<Moment>();
        foreach (var moment in moments)
        {
            if (folded is [.., var last] && last.Text == moment.Text)
            {
                folded[^1] = last with { Count = last.Count + 1 };
            }
            else
            {
                folded.Add(moment);
            }
        }

        return folded;
    }
}
