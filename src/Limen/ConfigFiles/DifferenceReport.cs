using Limen.Core.Configuration;
using Limen.Text;

namespace Limen.ConfigFiles;

/// <summary>Differences as a terminal shows them: + added, - removed, ~ changed or moved.</summary>
internal static class DifferenceReport
{
    public static void Write(ConfigSnapshot before, ConfigSnapshot after, TextWriter output)
    {
        var differences = ConfigDifference.Between(before, after);
        foreach (var line in differences.SelectMany(Lines))
        {
            output.WriteLine(Printable.Escape(line));
        }

        var counts = differences.CountBy(each => each.Kind).OrderBy(count => count.Key)
            .Select(count => $"{count.Value} {count.Key.ToString().ToLowerInvariant()}");
        output.WriteLine(differences.Count == 0 ? "No changes." : $"{string.Join(", ", counts)}.");
    }

    private static IEnumerable<string> Lines(ConfigDifference difference)
    {
        var sign = difference.Kind switch { DifferenceKind.Added => '+', DifferenceKind.Removed => '-', _ => '~' };
        var place = difference.To is not { } to ? ""
            : difference.From is { } from ? $" moved from place {from} to {to}"
            : $" at place {to}";
        var fields = difference.Fields.Select(each => difference.Kind == DifferenceKind.Added
            ? $"{each.Field}: {each.After}"
            : $"{each.Field}: {each.Before ?? "(none)"} -> {each.After ?? "(none)"}");
        return fields.Concat(difference.Rules.SelectMany(Lines)).Select(line => $"    {line}")
            .Prepend($"{sign} {difference.Label} '{difference.Name}'{place}");
    }
}
