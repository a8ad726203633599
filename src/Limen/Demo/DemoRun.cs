using System.Net;
using System.Net.Sockets;
using Limen.Commands;
using Limen.Hosting;
using Limen.Settings;

namespace Limen.Demo;

/// <summary>Runs the real server on loopback, with a <see cref="Campus"/> in place of hardware.</summary>
internal static class DemoRun
{
    public static async Task RunAsync(Call call)
    {
        using var stop = new StopSignal(call.Stop);

        // Only the flag counts. LIMEN_DATA or a settings file may well name an installation that is in use.
        var temporary = SettingFlags.TextOf(call.Parsed, Known.Data) is null
            ? Directory.CreateTempSubdirectory("limen-demo-")
            : null;
        try
        {
            // A directory that is kept may have a log already, and gets no invented past.
            var clock = new DemoClock(call.Time, temporary is null ? TimeSpan.Zero : Campus.Past);
            await using var server = await Server.StartAsync(SettingsFor(call, temporary), call.Terminal, clock);
            using var campus = new Campus(server, clock);
            await server.Config.ChangeAsync(Call.Actor, call.Action, campus.Enrol);
            Banner.WriteAddresses(call.Terminal.Out, server);
            if (temporary is not null)
            {
                call.Terminal.Out.WriteLine("Playing through a day of logins first...");
                call.Terminal.Out.Flush();
                await campus.CatchUpAsync(stop.Token);
            }

            WriteTour(call.Terminal, server, isTemporary: temporary is not null);
            await campus.RunAsync(stop.Token);
        }
        finally
        {
            temporary?.Delete(recursive: true);
        }
    }

    private static SettingValues SettingsFor(Call call, DirectoryInfo? temporary)
    {
        var settings = SettingFlags.Resolve(
            call.Parsed, call.Terminal, setting => setting.Name switch
            {
                "bind" => "127.0.0.1",
                "data" => temporary?.FullName,
                "database" => "sqlite",
                "personas" => "administration,policy,monitoring",
                _ => null,
            });
        settings.Prefer(Known.HttpsPort, IfFree(Known.HttpsPort.Default, SocketType.Stream));
        settings.Prefer(Known.ErsPort, IfFree(Known.ErsPort.Default, SocketType.Stream));
        settings.Prefer(Known.AuthPort, IfFree(Ports.Authentication, SocketType.Dgram));
        settings.Prefer(Known.AcctPort, IfFree(Ports.Accounting, SocketType.Dgram));
        settings.Prefer(Known.SyslogPort, 0);
        return settings;
    }

    private static int IfFree(int port, SocketType type) => Ports.CanBind(new(IPAddress.Loopback, port), type) ? port : 0;

    private static void WriteTour(Terminal terminal, Server server, bool isTemporary)
    {
        var login = server.GeneratedPassword is { } password ? $"{FirstAdministrator.Name}:{password}"
            : terminal.Variable(FirstAdministrator.PasswordVariable) is null ? FirstAdministrator.Name
            : $"\"{FirstAdministrator.Name}:${FirstAdministrator.PasswordVariable}\"";
        terminal.Out.WriteLine($"""
            A simulated campus is logging in. Watch it at {Banner.Url(server)}/ or, in another terminal:

            List the live sessions:
              {Banner.Curl(server, login, "Session/ActiveList")}
            Look at a printer's:
              {Banner.Curl(server, login, $"Session/MACAddress/{Roster.Printer}")}
            Disconnect it; its switch obeys, and lets it try again after {Campus.RetryDelay.TotalSeconds} seconds:
              {Banner.Curl(server, login, $"CoA/Disconnect/{server.Node.Name}/{Roster.Printer}/0")}
            See why a laptop and a camera are refused:
              {Banner.Curl(server, login, $"AuthStatus/MACAddress/{Roster.MistypingLaptop}/3600/1/All")}
              {Banner.Curl(server, login, $"AuthStatus/MACAddress/{Roster.UnknownCamera}/3600/1/All")}
            Enrol the camera, and it gets in at its next try:
              {Banner.Command(server, $"endpoint add {Roster.UnknownCamera} --group Cameras")}
            """);
        if (isTemporary)
        {
            terminal.Out.WriteLine("\nThe data directory is deleted when the demo stops.");
        }

        terminal.Out.Flush();
    }
}
