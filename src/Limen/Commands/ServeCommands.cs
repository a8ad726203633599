using Limen.Core.Operations;
using Limen.Demo;
using Limen.Hosting;
using Limen.Settings;

namespace Limen.Commands;

internal static class ServeCommands
{
    public static Verb Serve() => new("serve", "Run the server", Flags(except: [Known.Data, Known.Database]), async call =>
    {
        using var stop = new StopSignal(call.Stop);
        await using var server = await Server.StartAsync(call.Settings, call.Terminal, new SteadyClock(call.Time));
        Banner.WriteAddresses(call.Terminal.Out, server);
        Banner.WriteNextStep(call.Terminal.Out, server);
        call.Terminal.Out.Flush();
        await stop.WaitAsync();
    });

    public static Verb Demo() => new(
        "demo",
        "Run the server on loopback with a simulated campus, in a temporary directory unless --data is given",
        Flags(except: [Known.Data, Known.Database, Known.Bind, Known.Personas]),
        DemoRun.RunAsync);

    public static IEnumerable<System.CommandLine.Option> Flags(Setting[] except) =>
        Known.All.Except(except).Select(setting => SettingFlags.For(setting));
}
