using Limen.Core.Configuration;
using Choices = System.Collections.Generic.IEnumerable<(string Value, string Label)>;

namespace Limen.Web.Console.Objects;

/// <summary>A card of a form.</summary>
internal sealed record Section(string? Title, IReadOnlyList<Input> Inputs, string? Help = null, string? Class = null);

/// <summary>One control of a form.</summary>
/// <param name="Name">Its name in the form, and unless <see cref="Field"/> differs, in Core's problems.</param>
/// <param name="Label">What the operator reads.</param>
/// <param name="Show">The object's value. A multiple choice has one a line.</param>
/// <param name="Read">The object with a value applied. It throws <see cref="FormatException"/> for a bad one.</param>
internal sealed record Input(string Name, string Label, Func<Entity, string> Show, Func<Entity, string, ConfigEdit, Entity> Read)
{
    public string Field { get; init; } = Name;

    public string Type { get; init; } = "text";

    public string? Help { get; init; }

    public Choices? Options { get; init; }

    /// <summary>Set for a secret, which is never shown.</summary>
    public Func<Entity, Secret?>? Secret { get; init; }

    /// <summary>The options, with the object's own value if that is not among them, or saving would change it.</summary>
    public Choices? OptionsFor(Entity entity) =>
        Options?.Concat(Show(entity).Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(value => (value, value)))
            .DistinctBy(option => option.Item1);

    /// <summary>Whether this is what a browser sends for the object's value when nobody touches the control.</summary>
    public bool IsUntouched(Entity entity, string posted) => Type switch
    {
        "multiple" => Show(entity).Split('\n').ToHashSet().SetEquals(posted.Split('\n')),
        "textarea" => Show(entity).ReplaceLineEndings("\n").TrimStart('\n') == posted.ReplaceLineEndings("\n").TrimStart('\n'),
        _ => Show(entity) == posted,
    };

    /// <summary>How its value differs between two states of an object, or null if it does not.</summary>
    public string? Difference(Entity before, Entity after) =>
        Secret is not null ? Equals(Secret(before), Secret(after)) ? null : $"{Label}: a new one"
        : Show(before) == Show(after) ? null
        : $"{Label}: {InWords(before)} → {InWords(after)}";

    private string InWords(Entity entity) => (Type, Show(entity)) switch
    {
        ("checkbox", var value) => value.Length > 0 ? "yes" : "no",
        (_, "") => "none",
        (_, var value) => string.Join(", ", value.Split('\n')
            .Select(part => Options?.FirstOrDefault(option => option.Value == part).Label ?? part)),
    };
}
