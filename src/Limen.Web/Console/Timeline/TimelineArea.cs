using Limen.Core;
using Limen.Core.Identities;
using Limen.Web.Console.Shell;

namespace Limen.Web.Console.Timeline;

internal sealed class TimelineArea : IConsoleArea
{
    public void Map(ConsoleRoutes routes)
    {
        routes.Get("/endpoint/{mac}", Need.View, async visit =>
            await visit.ShowAsync<TimelinePage>(await EndpointHistory.ReadAsync(visit, MacOf(visit))));
        routes.Post("/endpoint/{mac}/enrol", Need.Edit, async visit =>
        {
            var mac = MacOf(visit);
            await visit.TryChangeAsync("endpoint enrol", edit => edit.Put(edit.Config.FindEndpoint(mac) switch
            {
                null => new Endpoint { Mac = mac },
                { Seen: true } seen => seen with { Seen = false },
                _ => throw new OperatorException($"{mac} is enrolled already."),
            }));
            await visit.BackAsync(
                new($"{mac} is enrolled. That counts from its next login: replug it, or wait for the port to try again."));
        });
    }

    private static MacAddress MacOf(Visit visit) =>
        MacAddress.ParseOrNull(visit.Segment("mac")) ?? throw RefusalException.NotFound($"MAC address '{visit.Segment("mac")}'");
}
