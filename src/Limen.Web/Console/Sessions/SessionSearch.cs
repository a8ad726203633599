using Limen.Core.Attempts;
using Limen.Core.Devices;
using Limen.Core.Identities;
using Limen.Core.Journal;
using Limen.Core.Sessions;
using Limen.Web.Console.Parts;
using Limen.Web.Console.Shell;

namespace Limen.Web.Console.Sessions;

/// <summary>The live sessions that a page shows, how many it can page through, and whether some were not looked at.</summary>
internal sealed record SessionSearch(IReadOnlyList<Session> Rows, int Total, bool IsPartial)
{
    /// <summary>How many sessions one search looks at, so that it costs the same however many there are.</summary>
    public const int Window = 5000;

    public static SessionSearch Read(Visit visit)
    {
        var tracker = visit.Service<SessionTracker>();
        var (text, device, profile) = (visit.Query("q"), visit.Query("device"), visit.Query("profile"));
        var skipped = (visit.PageNumber - 1) * Pager.Size;
        if ((text ?? device ?? profile) is null)
        {
            var latest = tracker.Latest(LookupKey.Everything, Math.Min(skipped + Pager.Size, Window));
            var active = tracker.Counts.Active;
            return new([.. latest.Skip(skipped)], Math.Min(active, Window), active > Window);
        }

        var address = device is not null && Addresses.TryParse(device, out var parsed) ? parsed : null;
        var exact = text is null ? [] : Exactly(tracker, text, Window);
        var isExact = exact.Count > 0 || MacAddress.TryParse(text, out _);
        var pool = isExact ? exact : tracker.Latest(address is null ? LookupKey.Everything : LookupKey.Device(address), Window);
        var found = pool.Where(session => (isExact || text is null || Mentions(session, text))
            && (profile is null || profile.Equals(session.Profile, StringComparison.OrdinalIgnoreCase))
            && (device is null || (session.Connection.Nas is var nas && (address is null
                ? device.Equals(nas.DeviceName, StringComparison.OrdinalIgnoreCase)
                : address.Equals(nas.Source) || address.Equals(nas.Address))))).ToList();
        return new([.. found.Skip(skipped).Take(Pager.Size)], found.Count, pool.Count >= Window);
    }

    /// <summary>The sessions that have the text as their whole MAC, user, address, device address or audit session id.</summary>
    private static List<Session> Exactly(SessionTracker tracker, string text, int most)
    {
        LookupKey[] keys =
        [
            LookupKey.Station(text), LookupKey.User(text), LookupKey.AuditSessionId(text),
            .. Addresses.TryParse(text, out var address)
                ? new[] { LookupKey.EndpointAddress(address), LookupKey.Device(address) } : [],
        ];
        return [.. keys.SelectMany(key => tracker.Latest(key, most)).DistinctBy(session => session.Id)];
    }

    private static bool Mentions(Session session, string text) => new[]
    {
        session.UserName, session.Connection.Station, session.Connection.CallingStationId, session.Connection.Place(),
        session.Connection.FramedAddress?.ToString(), session.Accounting?.SessionId,
        session.Profile, session.Login?.Verdict.Given(),
    }.Any(field => field?.Contains(text, StringComparison.OrdinalIgnoreCase) == true);
}
