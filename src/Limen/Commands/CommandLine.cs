using System.CommandLine;
using System.Text.RegularExpressions;
using Limen.Core;
using Limen.Settings;
using Limen.Text;

namespace Limen.Commands;

/// <summary>The tree of commands, and the one place where a failure becomes a message and an exit code.</summary>
internal static class CommandLine
{
    public const int Failed = 1;
    public const int Misused = 2;

    public static async Task<int> RunAsync(string[] args, Terminal terminal, CancellationToken stop = default)
    {
        // Without this a password that begins with @ would be taken for the name of a file of arguments.
        var parsed = Build().Parse(args.Length == 0 ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            return ExplainMisuse(parsed, terminal.Error);
        }

        try
        {
            // The parser has an action of its own only for help and the version.
            if (parsed is { Action: null, CommandResult.Command: Verb verb })
            {
                await verb.Run(new(parsed, terminal, stop));
            }
            else
            {
                parsed.Invoke(new() { Output = terminal.Out, Error = terminal.Error });
            }

            terminal.Out.Flush();
            return 0;
        }
        catch (Exception exception) when (exception is OperatorException or IOException or UnauthorizedAccessException)
        {
            foreach (var line in exception.Message.ReplaceLineEndings("\n").Split('\n'))
            {
                terminal.Error.WriteLine(Printable.Escape(line));
            }

            return Failed;
        }
    }

    public static RootCommand Build() => new("Limen, a network access control server: RADIUS in, REST APIs out.")
    {
        SettingFlags.For(Known.Data, recursive: true),
        SettingFlags.For(Known.Database, recursive: true),
        SettingFlags.File(),
        ServeCommands.Serve(),
        ServeCommands.Demo(),
        DeviceCommands.Create(),
        EndpointCommands.Create(),
        ProfilerCommands.Create(),
        UserCommands.Create(),
        DirectoryCommands.Create(),
        AdminCommands.Create(),
        TokenCommands.Create(),
        TransferCommands.Import(),
        TransferCommands.Export(),
        ConfigCommands.Create(),
        MigrateCommand.Create(),
        CertificateCommands.Create(),
        SwitchCommands.Ers(),
        SwitchCommands.Debug(),
        VendorCommands.Create(),
        ExplainCommand.Create(),
        AuditCommand.Create(),
        ForwardCommands.Create(),
        MaintenanceCommands.Create(),
        DeploymentCommands.Node(),
        DeploymentCommands.Storage(),
        BackupCommands.Backup(),
        BackupCommands.Restore(),
        DoctorCommand.Create(),
        CompletionCommand.Create(),
    };

    private static int ExplainMisuse(ParseResult parsed, TextWriter error)
    {
        var command = parsed.CommandResult.Command;
        foreach (var mistake in parsed.Errors)
        {
            // A mistyped command may hold a URL with a password in it.
            error.WriteLine(Printable.Escape(Regex.Replace(mistake.Message, "//.*@", "//…@")));
        }

        if (command.Subcommands.Count > 0)
        {
            error.WriteLine($"The commands here are {string.Join(", ", command.Subcommands.Select(choice => choice.Name))}.");
        }

        error.WriteLine($"For help: {string.Join(' ', Verb.PathOf(command).Prepend(Shell.Program))} --help");
        return Misused;
    }
}
