using System.CommandLine;
using System.Net.Security;
using Limen.Core;
using Limen.Core.Configuration;
using Limen.Migration;
using Limen.Text;

namespace Limen.Commands;

internal sealed class MigrateCommand
{
    public const string PasswordVariable = "LIMEN_MIGRATE_PASSWORD";

    private readonly Option<string> _from = Inputs.Flag("--from", "URL", "The server, such as https://ise.example.com:9060");
    private readonly Option<string> _user = Inputs.Flag("--user", "NAME", "An account there that may use ERS");
    private readonly Option<string> _password = Inputs.SecretFlag("--password", $"Its password, or set {PasswordVariable}");
    private readonly Option<string> _ca = Inputs.Flag("--ca", "FILE", "The authority that issued the server's certificate");
    private readonly Option<bool> _insecure = Inputs.Switch("--insecure", "Do not check the server's certificate");
    private readonly Option<bool> _staticOnly = Inputs.Switch("--static-only", "Leave out endpoints that the server merely saw");
    private readonly Option<bool> _dryRun = Inputs.Switch("--dry-run", "Read and check everything, but change nothing");

    private MigrateCommand() => _from.Required = true;

    public static Verb Create() => new MigrateCommand().Build();

    private Verb Build() => new(
        "migrate",
        "Copy groups, endpoints, users, devices and tags from a live ERS server",
        [_from, _user, _password, _ca, _insecure, _staticOnly, _dryRun],
        RunAsync);

    private async Task RunAsync(Call call)
    {
        using var source = Connect(call);

        // A wrong address or password should not leave a new data directory behind.
        await source.GetAsync($"{SourceKind.EndpointGroups.Resource}?size=1");
        using var real = call.Get(_dryRun) ? null : call.OpenConfig(create: true);
        var store = (IConfigStore?)real ?? new RehearsalStore(call.HasData ? call.ReadConfig() : ConfigSnapshot.Of(BuiltIns.All));
        var report = new MigrationReport();
        try
        {
            var isTerminal = call.Terminal.IsInteractive && !Console.IsErrorRedirected;
            using var progress = new ProgressDisplay(call.Terminal.Error, isTerminal, call.Time);
            await new Migrator(source, store, Call.Actor, report, progress) { StaticOnly = call.Get(_staticOnly) }.RunAsync();
        }
        catch (OperatorException stopped) when (real is not null)
        {
            throw new OperatorException($"{stopped.Message}\nWhat was copied stays. Run the same command to go on.", stopped);
        }
        finally
        {
            Summarize(report, real is null, call.Terminal.Out);
        }

        if (report.Failures > 0)
        {
            throw new OperatorException(
                $"{Printable.Count(report.Failures, "failure")}. Mend the causes and run the same command for what is missing.");
        }
    }

    private ErsClient Connect(Call call)
    {
        var address = SourceAddress.Parse(call.Get(_from)!);
        var trust = Trust(call);
        var user = call.Get(_user) ?? address.User ?? throw new OperatorException("Name the server's ERS account with --user.");
        var password = call.Get(_password) ?? address.Password ?? call.Terminal.Variable(PasswordVariable)
            ?? call.Get(_password)
            ?? call.Terminal.ReadSecret("password", _password.Name, isNew: false);
        return new(address.Server, user, password, trust, call.Time);
    }

    private SslClientAuthenticationOptions Trust(Call call)
    {
        switch (call.Get(_ca), call.Get(_insecure))
        {
            case (not null, true):
                throw new OperatorException("Give either --ca or --insecure, not both.");
            case (null, true):
                call.Terminal.Error.WriteLine("Warning: with --insecure, anyone on the path can read the password and secrets.");
                return SourceTrust.Any();
            case ({ } file, _):
                return SourceTrust.IssuedBy(file);
            default:
                return new();
        }
    }

    private static void Summarize(MigrationReport report, bool dryRun, TextWriter output)
    {
        foreach (var line in report.IsEmpty ? [] : report.Lines(dryRun))
        {
            output.WriteLine(line);
        }

        if (dryRun)
        {
            output.WriteLine("Dry run, nothing was changed.");
        }

        output.Flush();
    }
}
