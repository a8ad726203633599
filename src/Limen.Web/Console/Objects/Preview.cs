using Limen.Core;
using Limen.Core.Configuration;

namespace Limen.Web.Console.Objects;

/// <summary>What importing a file would do, or why it cannot be imported.</summary>
internal sealed record Preview(string File)
{
    /// <summary>Of the additions, of the changes and of the mistakes. A page with more would not be read.</summary>
    public const int MostShown = 200;

    public IReadOnlyList<string> Notes { get; private init; } = [];

    /// <summary>Null if the file is refused.</summary>
    public string? Summary { get; private init; }

    public IReadOnlyList<Change> Changes { get; private init; } = [];

    /// <summary>A line for each mistake, and a last one that sums up.</summary>
    public IReadOnlyList<string> Refusal { get; private init; } = [];

    /// <summary>The configuration as it would be.</summary>
    public ConfigSnapshot After { get; private init; } = ConfigSnapshot.Empty;

    /// <summary>The key of the held file, if there is something to import.</summary>
    public string? Key { get; init; }

    public static Preview Of(Upload upload, ITransfers transfers, ConfigEdit trial)
    {
        var preview = new Preview(upload.Name);
        try
        {
            var import = transfers.Open(upload.Kind.Kind, upload.Content, upload.Name);
            preview = preview with { Notes = [.. import.Notes.Take(MostShown)] };
            import.Apply(trial, _ => { });
            var changes = trial.Validate() is { Count: > 0 } problems ? throw import.Refusal(problems) : trial.Changes;
            return preview with { Summary = import.Summary(changes), Changes = changes, After = trial.Config };
        }
        catch (OperatorException refusal)
        {
            return preview with { Refusal = refusal.Message.Split('\n') };
        }
    }

    /// <summary>An update's changes in the words of the kind's form, or a new object's columns.</summary>
    public string Describe(ObjectKind kind, Change change) => change switch
    {
        _ when change.Entity.GetType() != kind.Kind.Type => $"A new {EntityKind.Of(change.Entity.GetType()).Label}",
        { Before: { } before } => string.Join("; ", kind.FormOf(before, After).SelectMany(section => section.Inputs)
            .Select(input => input.Difference(before, change.Entity)).OfType<string>().DefaultIfEmpty("Other fields")),
        _ => string.Join("; ", kind.Headings.Zip(kind.CellsOf(change.Entity, After))
            .Where(column => !string.IsNullOrEmpty(column.Second.Text))
            .Select(column => $"{column.First}: {column.Second.Text}")),
    };
}
