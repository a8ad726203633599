using System.Globalization;
using Limen.Core.Collections;
using Limen.Core.Configuration;
using Choices = System.Collections.Generic.IEnumerable<(string Value, string Label)>;

namespace Limen.Web.Console.Objects;

/// <summary>Makes the usual controls for objects of one type.</summary>
internal sealed class Inputs<T> where T : Entity
{
    public Input Name { get; } =
        new("name", "Name", entity => entity.Name, (entity, text, _) => entity with { Name = text.Trim() });

    public Input Description { get; } = new(
        "description",
        "Description",
        entity => entity.Description ?? "",
        (entity, text, _) => entity with { Description = Typed.OrNull(text) })
    {
        Type = "textarea",
    };

    public Func<string, string, Func<T, string?>, Func<T, string, ConfigEdit, T>, Input> Raw { get; } =
        (name, label, show, read) =>
            new(name, label, entity => show((T)entity) ?? "", (entity, text, edit) => read((T)entity, text, edit));

    /// <summary>The text is trimmed, and null if nothing is left.</summary>
    public Input Text(string name, string label, Func<T, string?> show, Func<T, string?, T> read) =>
        Raw(name, label, show, (entity, text, _) => read(entity, Typed.OrNull(text)));

    public Input Number(string name, string label, Func<T, int?> show, Func<T, int?, T> read) => Text(
        name,
        label,
        entity => show(entity)?.ToString(CultureInfo.InvariantCulture),
        (entity, text) => read(entity, text is null ? null : Typed.Number(text)));

    public Input Flag(string name, string label, Func<T, bool> show, Func<T, bool, T> read) =>
        Text(name, label, entity => show(entity) ? "true" : null, (entity, text) => read(entity, text is not null))
            with
        { Type = "checkbox" };

    /// <summary>Empty keeps the secret that there is.</summary>
    public Input Password(string name, string label, Func<T, Secret?> secret, Func<T, Secret, T> read) =>
        Raw(name, label, _ => null, (entity, text, _) => text.Length == 0 ? entity : read(entity, new(text)))
            with
        { Type = "password", Secret = entity => secret((T)entity) };

    public Input Choice(string name, string label, Choices options, Func<T, string?> show, Func<T, string?, T> read) =>
        Text(name, label, show, read) with { Options = options };

    /// <summary>One of some objects, or what <paramref name="none"/> names.</summary>
    public Input Reference(
        string name, string label, string none, IEnumerable<Entity> targets, Func<T, Guid?> show, Func<T, Guid?, T> read) =>
        Choice(
            name,
            label,
            Typed.Options(targets).Prepend(("", none)),
            entity => show(entity)?.ToString(),
            (entity, text) => read(entity, text is null ? null : Typed.Id(text)));

    public Input References(
        string name, string label, IEnumerable<Entity> targets,
        Func<T, ValueList<Guid>> show, Func<T, ValueList<Guid>, T> read) =>
        Lines(name, label, show, id => id.ToString(), Typed.Id, (entity, ids) => read(entity, [.. ids.Distinct()])) with
        {
            Type = "multiple",
            Options = Typed.Options(targets),
            Help = "Hold Ctrl or ⌘ to choose several, or none.",
        };

    /// <summary>A list with an item on each line. A line that was left alone keeps its very item.</summary>
    public Input Lines<TItem>(
        string name,
        string label,
        Func<T, ValueList<TItem>> items,
        Func<TItem, string> write,
        Func<string, TItem> parse,
        Func<T, ValueList<TItem>, T> read) =>
        Raw(name, label, entity => string.Join('\n', items(entity).Select(write)), (entity, text, _) =>
        {
            var old = items(entity).ToLookup(write);
            return read(entity,
                [.. Typed.Lines(text).Select(line => old.Contains(line) ? old[line].First() : parse(line.Trim()))]);
        }) with
        {
            Type = "textarea",
        };
}
