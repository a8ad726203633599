using Limen.Core;
using Limen.Core.Configuration;
using Limen.Core.Identities;
using Limen.Text;

namespace Limen.Commands;

/// <summary>The commands that every kind of object has in the same form.</summary>
internal static class EntityVerbs
{
    public static Verb List<T>(params (string Header, Func<T, ConfigSnapshot, string> Cell)[] columns) where T : Entity =>
        new("list", $"List the {Label<T>()}s", [], call =>
        {
            var config = call.ReadConfig();
            WriteTable(
                call,
                Array.ConvertAll(columns, column => column.Header),
                config.All<T>().Select(entity => Array.ConvertAll(columns, column => column.Cell(entity, config))));
            return Task.CompletedTask;
        });

    public static void WriteTable(Call call, string[] headers, IEnumerable<string[]> cells)
    {
        var rows = cells.Select(row => Array.ConvertAll(row, Printable.Escape)).Prepend(headers).ToList();
        var widths = headers.Select((_, index) => rows.Max(row => row[index].Length)).ToArray();
        foreach (var row in rows)
        {
            call.Terminal.Out.WriteLine(string.Join("  ", row.Select((cell, index) => cell.PadRight(widths[index]))).TrimEnd());
        }
    }

    public static Verb Remove<T>(string keyName = "NAME") where T : Entity
    {
        var keys = Inputs.Words(keyName, $"The {Label<T>()}s to remove");
        return new("remove", $"Remove {Label<T>()}s", [keys], async call =>
        {
            var changes = await call.ChangeAsync(edit =>
            {
                foreach (var entity in call.Get(keys).Select(key => Find<T>(edit.Config, key)).ToList())
                {
                    edit.Delete(entity);
                }
            });
            foreach (var change in changes)
            {
                call.Terminal.Out.WriteLine($"Removed the {Label<T>()} {change.Entity.Name}.");
            }
        });
    }

    /// <summary>
    /// A command that changes one object. <paramref name="prepare"/> may prompt, so it runs outside the transaction.
    /// </summary>
    public static Verb Update<T>(
        string name, string help, string done, System.CommandLine.Symbol[] inputs, Func<Call, Func<T, T>> prepare)
        where T : Entity
    {
        var key = Inputs.Word("NAME", $"The {Label<T>()}");
        return new(name, help, [key, .. inputs], async call =>
        {
            var update = prepare(call);
            await call.ChangeAsync(edit => edit.Put(update(Find<T>(edit.Config, call.Get(key)))));
            call.Terminal.Out.WriteLine($"{done} the {Label<T>()} {call.Get(key)}.");
        });
    }

    public static async Task AddAsync<T>(Call call, Func<ConfigEdit, T> make) where T : Entity
    {
        var changes = await call.ChangeAsync(edit => edit.Put(make(edit)), createDirectory: true);
        foreach (var entity in changes.Select(change => change.Entity))
        {
            call.Terminal.Out.WriteLine($"Added the {EntityKind.Of(entity.GetType()).Label} {entity.Name}.");
        }
    }

    public static T Find<T>(ConfigSnapshot config, string key) where T : Entity =>
        (typeof(T) == typeof(Endpoint) ? config.FindEndpoint(Call.Parse("MAC", key, Values.Mac)) as T : config.All<T>().Find(key))
        ?? throw new OperatorException($"There is no {Label<T>()} {Printable.Quote(key)}.");

    private static string Label<T>() => EntityKind.Of(typeof(T)).Label;
}
