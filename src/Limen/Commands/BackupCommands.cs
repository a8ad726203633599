using System.CommandLine;
using Limen.Core;
using Limen.Hosting;
using Limen.Settings;
using Limen.Storage.Backup;
using Limen.Text;

namespace Limen.Commands;

internal static class BackupCommands
{
    private const string PassphraseVariable = "LIMEN_BACKUP_PASSPHRASE";

    public static Verb Backup() => Define(
        "backup", "Write the whole installation to an encrypted file, also while it serves", isNew: true,
        (call, file, passphrase, stop) =>
        {
            var settings = SettingFlags.NamedFile(call.Parsed) ?? call.Terminal.Variable(SettingValues.FileVariable);
            var directory = call.OpenData();
            new BackupWriter(directory, Call.Actor, call.Time) { SettingsFile = settings }.Write(file, passphrase, stop);
            return $"Backed up {directory.Path} to {file} ({new FileInfo(file).Length / 1e6:N1} MB). "
                + "It cannot be restored without its passphrase.";
        });

    public static Verb Restore() => Define(
        "restore", "Fill an empty data directory from a backup", isNew: false,
        (call, file, passphrase, stop) =>
        {
            var data = call.Settings.Get(Known.Data);
            var label = new BackupReader(data, Call.Actor, call.Time).Restore(file, passphrase, stop);
            var settings = Path.GetFullPath(Path.Combine(data, BackupWriter.OutsideSettingsName));
            return $"Restored the backup of {label.MadeAt:u} to {Path.GetFullPath(data)}."
                + (File.Exists(settings) ? $" The settings file that was kept elsewhere is {settings}; put it back there." : "");
        });

    private static Verb Define(
        string name, string help, bool isNew, Func<Call, string, Func<string>, CancellationToken, string> run)
    {
        var file = Inputs.Word("FILE", "The backup");
        var flag = Inputs.SecretFlag("--passphrase", $"The backup's passphrase, or set {PassphraseVariable}");
        return new(name, help, [file, flag], call =>
        {
            using var stop = new CancellationTokenSource();
            StopSignal? signal = null;
            try
            {
                var path = call.Get(file) is { Length: > 0 } given ? given : throw new OperatorException("FILE is empty.");
                call.Terminal.Out.WriteLine(Printable.Escape(run(call, path, Passphrase, stop.Token)));
                return Task.CompletedTask;
            }
            catch (OperationCanceledException e)
            {
                throw new OperatorException($"The {name} was stopped, and nothing is left of it.", e);
            }
            finally
            {
                signal?.Dispose();
            }

            // Ctrl-C simply ends the prompt. After that there are files to clear away first.
            string Passphrase()
            {
                var text = Read(call, flag, isNew);
                signal = new(CancellationToken.None);
                signal.Token.Register(stop.Cancel);
                return text;
            }
        });
    }

    private static string Read(Call call, Option<string> flag, bool isNew) =>
        call.Get(flag) ?? call.Terminal.Variable(PassphraseVariable) ?? call.Terminal.ReadSecret("passphrase", flag.Name, isNew);
}
