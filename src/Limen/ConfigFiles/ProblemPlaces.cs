using Limen.Core.Configuration;

namespace Limen.ConfigFiles;

/// <summary>Finds the part of a file that a problem from validation is about.</summary>
internal sealed class ProblemPlaces(MapNode root, Dictionary<Guid, MapNode> objects)
{
    /// <summary>The very value if the file has it, and otherwise the nearest thing around it.</summary>
    public (Node Node, bool IsValue, string Message) Find(Problem problem)
    {
        var section = Sections.All.FirstOrDefault(each => each.Kind.Type == problem.Entity.GetType());
        if (!objects.TryGetValue(problem.Entity.Id, out var map))
        {
            var key = root.Entries.FirstOrDefault(entry => entry.Key.Text == section?.Key).Key;
            var isDeleted = problem.Kind == ProblemKind.InUse && key is not null;
            return (key ?? new Node(), false, isDeleted ? $"{problem}; leaving it out here would delete it" : $"{problem}");
        }

        // A rule's field is list/rule name/part, and a faulty rule name may itself hold a slash.
        if (problem.Field.Split('/', 2) is [var list, var rest] && map[list] is ListNode rules)
        {
            var rule = rules.Items.OfType<MapNode>().LastOrDefault(each => rest == (each.Name ?? "")
                || rest[..Math.Max(0, rest.LastIndexOf('/'))] == (each.Name ?? ""));
            var part = rule?[rest[(rest.LastIndexOf('/') + 1)..]];
            return (part ?? (Node?)rule ?? rules, part is not null, $"{problem}");
        }

        var word = problem.Field.Split('.')[0];
        var synonym = section!.Synonyms.FirstOrDefault(each => each.Word == word).Key;
        var value = map[synonym ?? word];
        return (value ?? map, value is not null, $"{problem with { Field = synonym ?? problem.Field }}");
    }
}
