using System.CommandLine;
using Limen.Core.Configuration;
using Limen.Tables;
using Limen.Text;
using Limen.Transfer;

namespace Limen.Commands;

internal static class TransferCommands
{
    public static Command Import() => new("import", "Add or update many objects from a CSV file, all or nothing")
    {
        Import(Layouts.Endpoints),
        Import(Layouts.Users),
        Import(Layouts.Devices),
    };

    public static Command Export() => new("export", "Write objects as CSV to standard output")
    {
        Export(Layouts.Endpoints),
        Export(Layouts.Users),
        Export(Layouts.Devices),
    };

    private static Verb Import<T>(Layout<T> layout) where T : Entity
    {
        var file = Inputs.Word("FILE", "The file, or - for standard input");
        var dryRun = Inputs.Switch("--dry-run", "Check the file and say what would change, but change nothing");
        return new($"{layout.Noun}s", $"Import {layout.Noun}s: {layout.PlainHeader}", [file, dryRun], async call =>
        {
            var import = call.Get(file) is not "-" and var path
                ? new Import<T>(layout, TextDecoder.ReadFile(path), path)
                : new Import<T>(layout, TextDecoder.ReadAll(call.Terminal.In, "standard input"), "standard input");
            foreach (var note in import.Notes)
            {
                call.Terminal.Error.WriteLine($"Note: {note}");
            }

            void Apply(ConfigEdit edit) => import.Apply(edit, rows => call.Terminal.Error.WriteLine($"Read {rows:N0} rows..."));
            try
            {
                call.Terminal.Out.WriteLine(call.Get(dryRun)
                    ? $"Dry run, nothing was changed. It would import {import.Summary(Rehearse(call, Apply))}"
                    : $"Imported {import.Summary(await call.ChangeAsync(Apply, createDirectory: true))}");
            }
            catch (ConfigRefusedException refused)
            {
                throw import.Refusal(refused.Problems);
            }
        });
    }

    private static IReadOnlyList<Change> Rehearse(Call call, Action<ConfigEdit> change)
    {
        var edit = new ConfigEdit(call.HasData ? call.ReadConfig() : ConfigSnapshot.Of(BuiltIns.All));
        change(edit);
        return edit.Validate() is { Count: > 0 } problems ? throw new ConfigRefusedException(problems) : edit.Changes;
    }

    private static Verb Export<T>(Layout<T> layout) where T : Entity
    {
        var withSecrets = Inputs.Switch("--with-secrets", "Include passwords and shared secrets, in clear");
        return new($"{layout.Noun}s", $"Export {layout.Noun}s: {layout.PlainHeader}", [withSecrets], call =>
        {
            TableWriter.Write(call.Terminal.Out, layout.Rows(call.ReadConfig(), call.Get(withSecrets)));
            return Task.CompletedTask;
        });
    }
}
