using Limen.Core.Attempts;
using Limen.Core.Configuration;
using Limen.Web.Console.Shell;

namespace Limen.Web.Console.Log;

internal sealed class LogArea : IConsoleArea
{
    public void Map(ConsoleRoutes routes)
    {
        routes.Get("/log", Need.View, async visit => await visit.ShowAsync<LiveLogPage>(await LogRows.ReadAsync(visit)));
        routes.Get("/log/{id}", Need.View, async visit =>
        {
            var log = visit.Service<AttemptLog>();
            var attempt = (long.TryParse(visit.Segment("id"), out var id) ? await log.FindAsync(id) : null)
                ?? throw RefusalException.NotFound("such attempt in the log. Old ones are purged");
            var zone = visit.Service<TimeProvider>().LocalTimeZone;
            var story = AttemptStory.Of(attempt, visit.Config, visit.Service<IConfigHistory>(), zone);
            await visit.ShowAsync<StoryPage>(story.WithReports(key => log.About(key, attempt.At), visit.Config));
        });
    }
}
