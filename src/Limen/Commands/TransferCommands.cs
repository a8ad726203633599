using System.CommandLine;
using Limen.Core.Configuration;
using Limen.Tables;
using Limen.Text;
using Limen.Transfer;
using Limen.Transfer.Templates;

namespace Limen.Commands;

internal static class TransferCommands
{
    public static Command Import() => new("import", "Add or update many objects from a CSV or .xlsx file, all or nothing")
    {
        Import(Layouts.Endpoints, EndpointTemplate.Layout),
        Import(Layouts.Users, UserTemplate.Layout),
        Import(Layouts.Devices, DeviceTemplate.Layout),
        Import(DeviceGroupTemplate.Layout, DeviceGroupTemplate.Layout),
    };

    public static Command Export() => new("export", "Write objects as CSV to standard output")
    {
        Export(Layouts.Endpoints, EndpointTemplate.Layout),
        Export(Layouts.Users, UserTemplate.Layout),
        Export(Layouts.Devices, DeviceTemplate.Layout),
        Export(DeviceGroupTemplate.Layout, DeviceGroupTemplate.Layout),
    };

    private static Verb Import<T>(Layout<T> layout, Layout<T> template) where T : Entity
    {
        var file = Inputs.Word("FILE", "The file, or - for standard input");
        var dryRun = Inputs.Switch("--dry-run", "Check the file and say what would change, but change nothing");
        var help = $"Import {layout.Noun}s: ISE's template{(layout.IsTemplate ? "" : $", or {layout.PlainHeader}")}";
        return new(WordFor(layout), help, [file, dryRun], async call =>
        {
            var import = call.Get(file) is not "-" and var path
                ? new Import<T>([layout, template], TextDecoder.ReadFile(path), path)
                : new Import<T>([layout, template], TextDecoder.ReadAll(call.Terminal.In, "standard input"), "standard input");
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

    private static Verb Export<T>(Layout<T> layout, Layout<T> template) where T : Entity
    {
        var withSecrets = Inputs.Switch("--with-secrets", "Include passwords and shared secrets, in clear");
        var asTemplate = Inputs.Switch("--template", "Write the columns of ISE's template");
        return new(WordFor(layout), $"Export {layout.Noun}s: {layout.PlainHeader}", [withSecrets, asTemplate], call =>
        {
            var chosen = call.Get(asTemplate) ? template : layout;
            TableWriter.Write(call.Terminal.Out, chosen.Rows(call.ReadConfig(), call.Get(withSecrets)));
            return Task.CompletedTask;
        });
    }

    private static string WordFor<T>(Layout<T> layout) where T : Entity => $"{layout.Noun.Replace(' ', '-')}s";
}
