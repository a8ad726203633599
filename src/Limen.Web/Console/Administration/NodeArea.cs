using Limen.Core.Configuration;
using Limen.Web.Console.Shell;

namespace Limen.Web.Console.Administration;

/// <summary>The Deployment page, the audit log, and the switches that work while the server runs.</summary>
internal sealed class NodeArea : IConsoleArea
{
    public void Map(ConsoleRoutes routes)
    {
        routes.Page<DeploymentPage>("/system");
        routes.Page<AuditPage>("/system/audit", Need.Administer);
        routes.Page<SettingsPage>("/system/settings");
        routes.Post("/system/settings/ers", Need.Administer, SwitchErsAsync);
        routes.Post("/system/settings/debug", Need.Administer, SwitchDebugAsync);
    }

    private static bool IsOn(Visit visit) => visit.Field("state") switch
    {
        "on" => true,
        "off" => false,
        _ => throw new Core.OperatorException("The state must be on or off."),
    };

    private static Task SwitchErsAsync(Visit visit)
    {
        var isOn = IsOn(visit);
        return SwitchAsync(visit, "the ERS API", settings => settings with { ErsEnabled = isOn });
    }

    private static Task SwitchDebugAsync(Visit visit)
    {
        var isOn = IsOn(visit);
        string[] part = [visit.Field("part") ?? ""];
        return SwitchAsync(visit, $"debug logging for {part[0]}", settings => settings with
        {
            DebugCategories = [.. isOn ? settings.DebugCategories.Union(part) : settings.DebugCategories.Except(part)],
        });
    }

    private static async Task SwitchAsync(Visit visit, string what, Func<SystemSettings, SystemSettings> change)
    {
        var state = visit.Field("state");
        await visit.TryChangeAsync($"switch {what} {state}", edit => edit.Put(change(edit.Config.Settings)));
        await visit.GoAsync("/system/settings", new($"Switched {what} {state}."));
    }
}
