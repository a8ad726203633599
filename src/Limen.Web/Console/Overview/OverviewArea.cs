using Limen.Core.Devices;
using Limen.Web.Console.Shell;

namespace Limen.Web.Console.Overview;

internal sealed class OverviewArea : IConsoleArea
{
    public void Map(ConsoleRoutes routes) => routes.Get("/", Need.View, visit =>
        visit.Config.All<NetworkDevice>().Count == 0 ? visit.GoAsync("/start") : visit.ShowAsync<OverviewPage>());
}
