using System.CommandLine;
using Limen.Core.Configuration;

namespace Limen.Commands;

/// <summary>The switches that take effect while the server runs, and last across a restart.</summary>
internal static class SwitchCommands
{
    public static Command Ers() => new("ers", "Switch the ERS API on or off")
    {
        new Verb("enable", "Switch it on", [], call =>
            SetAsync(call, settings => settings with { ErsEnabled = true }, DescribeErs)),
        new Verb("disable", "Switch it off", [], call =>
            SetAsync(call, settings => settings with { ErsEnabled = false }, DescribeErs)),
        Status("Say whether it is on", DescribeErs),
    };

    public static Command Debug()
    {
        var names = string.Join(", ", SystemSettings.LogCategories.Keys);
        return new("debug", "Switch debug logging on or off for a part of the server")
        {
            Toggle("on", (now, given) => now.Union(given)),
            Toggle("off", (now, given) => now.Except(given)),
            Status("Say which parts log at debug level", DescribeDebug),
        };

        Verb Toggle(string name, Func<IEnumerable<string>, string[], IEnumerable<string>> combine)
        {
            var categories = Inputs.Words("CATEGORY", names).AcceptOnlyFromAmong([.. SystemSettings.LogCategories.Keys]);
            return new(name, $"Switch it {name}", [categories], call => SetAsync(
                call,
                settings => settings with { DebugCategories = [.. combine(settings.DebugCategories, call.Get(categories))] },
                DescribeDebug));
        }
    }

    private static Verb Status(string help, Func<SystemSettings, string> describe) =>
        new("status", help, [], call => call.Terminal.Out.WriteLineAsync(describe(call.ReadConfig().Settings)));

    private static async Task SetAsync(
        Call call, Func<SystemSettings, SystemSettings> change, Func<SystemSettings, string> describe)
    {
        SystemSettings? result = null;
        await call.ChangeAsync(edit => result = edit.Put(change(edit.Config.Settings)), createDirectory: true);
        call.Terminal.Out.WriteLine(describe(result!));
    }

    private static string DescribeErs(SystemSettings settings) =>
        $"The ERS API is {(settings.ErsEnabled ? "enabled" : "disabled")}.";

    private static string DescribeDebug(SystemSettings settings) => settings.DebugCategories.Count == 0
        ? "Debug logging is off."
        : $"Debug logging is on for {string.Join(", ", settings.DebugCategories)}.";
}
