using System.Net;
using Limen.Core.Attempts;
using Limen.Core.Devices;
using Limen.Core.Identities;
using Limen.Core.Journal;
using Limen.Core.Sessions;
using Limen.Web.Console.Sessions;
using Limen.Web.Console.Shell;

namespace Limen.Web.Console.Search;

/// <summary>Something that a search found, and its page.</summary>
internal sealed record Hit(string Kind, string Name, string Note, string Url);

internal sealed class SearchArea : IConsoleArea
{
    /// <summary>Of each kind. A longer list is no help in choosing.</summary>
    private const int MaxHits = 10;

    public void Map(ConsoleRoutes routes) => routes.Get("/search", Need.View, async visit =>
    {
        var hits = visit.Query("q") is { } text ? await FindAsync(visit, text) : [];
        await (hits is [var only] ? visit.GoAsync(only.Url) : visit.ShowAsync<SearchPage>(hits));
    });

    private static async Task<List<Hit>> FindAsync(Visit visit, string text)
    {
        var (config, tracker, log) = (visit.Config, visit.Service<SessionTracker>(), visit.Service<AttemptLog>());
        var hits = tracker.Latest(LookupKey.AuditSessionId(text), MaxHits).Select(Of).ToList();
        if (MacAddress.TryParse(text, out var mac))
        {
            return [.. hits.Prepend(new("Endpoint", $"{mac}", "", $"/endpoint/{mac}")).DistinctBy(hit => hit.Url)];
        }

        if (Addresses.TryParse(text, out var address))
        {
            hits.AddRange(await AtAsync(visit, address));
        }

        if (await log.SearchAsync(new() { UserName = text }, 1) is { Attempts: [var latest] })
        {
            hits.Add(new("Logins", latest.UserName!, latest.Sentence(), $"/log?user={Uri.EscapeDataString(text)}"));
        }

        hits.AddRange(tracker.Latest(LookupKey.User(text), MaxHits).Select(Of));
        hits.AddRange(config.All<User>().StartingWith(text).Take(MaxHits)
            .Select(user => new Hit("User", user.Name, "An internal user's account", $"/users/{user.Id}")));
        hits.AddRange(config.All<NetworkDevice>().StartingWith(text).Take(MaxHits).Select(Of));
        hits.AddRange(config.All<Endpoint>().StartingWith(text.Replace('-', ':')).Take(MaxHits)
            .Select(endpoint => new Hit("Endpoint", endpoint.Name, "", $"/endpoint/{endpoint.Mac}")));

        // An Acct-Session-Id has no index of its own, because every device counts from 1.
        return hits.Count > 0 ? [.. hits.DistinctBy(hit => hit.Url)] :
        [
            .. tracker.Latest(LookupKey.Everything, SessionSearch.Window)
                .Where(session => text.Equals(session.Accounting?.SessionId, StringComparison.OrdinalIgnoreCase))
                .Take(MaxHits).Select(Of),
        ];
    }

    private static async Task<List<Hit>> AtAsync(Visit visit, IPAddress address)
    {
        var hits = new List<Hit>();
        if (await visit.Service<SessionQueries>().LatestAsync(LookupKey.EndpointAddress(address)) is { Session: { } session })
        {
            hits.Add(Of(session));
        }

        if (visit.Config.Devices.Find(address) is { } device)
        {
            hits.Add(Of(device));
        }

        if (await visit.Service<AttemptLog>().SearchAsync(new() { Device = address }, 1) is { Attempts: [var latest] })
        {
            hits.Add(new("Logins", $"Through {address}", latest.Sentence(), $"/log?device={Uri.EscapeDataString($"{address}")}"));
        }

        return hits;
    }

    private static Hit Of(NetworkDevice device) =>
        new("Device", device.Name, string.Join(", ", device.Networks.Take(MaxHits).Select(Addresses.Format)),
            $"/devices/{device.Id}");

    private static Hit Of(Session session) => new(
        session.IsLive ? "Session" : "Ended session",
        session.Connection.Station ?? session.UserName ?? "Unnamed",
        $"{session.Connection.Person(session.UserName)} on {session.Connection.Place()}".TrimStart(),
        session switch
        {
            { Connection.Mac: { } mac } => $"/endpoint/{mac}",
            { IsLive: false, Login: { } login } => $"/log/{login.Id}",
            _ => $"/sessions?q={Uri.EscapeDataString(session.Connection.AuditSessionId ?? "")}",
        });
}
