using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Text;

namespace Limen.ConfigFiles;

/// <summary>What a file would make of a configuration, with the warnings about rules that could never match.</summary>
internal sealed record Draft(ConfigSnapshot Config, IReadOnlyList<string> Warnings);

/// <summary>The configuration as YAML. A section in the file is the whole list of its kind; the others are left alone.</summary>
internal sealed class ConfigFile(string name, string text, Func<string, string?> variable)
{
    public static ConfigFile Open(string path, Func<string, string?> variable)
    {
        var decoded = TextDecoder.Decode(TextDecoder.ReadFile(path), path);

        // A name decoded by a wrong guess would be another object, and the right one would be deleted.
        return decoded.GuessedAtLine is { } line
            ? throw new Mistakes(path).Fatal(line, "this is not UTF-8; save the file as UTF-8")
            : new(path, decoded.Text, variable);
    }

    public static void Export(ConfigSnapshot config, TextWriter output)
    {
        foreach (var (index, section) in Sections.All.Index())
        {
            output.Write(index == 0 ? "" : "\n");
            YamlWriter.Write(new MapNode([(new(section.Key), section.Write(config))]), output);
        }
    }

    /// <summary>The validated configuration that applying the file would give. Nothing is stored.</summary>
    /// <exception cref="Core.OperatorException">The file has mistakes; the message lists them with their lines.</exception>
    public Draft Plan(ConfigSnapshot config, DateTime now) => ApplyTo(new(config, now));

    /// <exception cref="Core.OperatorException">The file has mistakes; the message lists them with their lines.</exception>
    public Draft ApplyTo(ConfigEdit edit)
    {
        var mistakes = new Mistakes(name);
        var root = YamlReader.Read(text, mistakes) as MapNode
            ?? throw mistakes.Fatal(1, "expected sections such as 'policySets:'; 'limen config export' writes an example");
        Shape.CheckKeys(root, Sections.All.Select(section => section.Key), mistakes);

        var reading = new Reading(edit, mistakes, variable);
        var present = Sections.All.Reverse().Where(section => root[section.Key] is not null)
            .Select(section => (Section: section, Listed: section.Declare(root[section.Key]!, reading))).ToList();
        present.ForEach(each => each.Section.Fill(each.Listed, reading));

        var places = new ProblemPlaces(root, present.SelectMany(each => each.Listed).ToDictionary());

        // Placed before any is added, since a problem is dropped only for a value that could not be read.
        var problems = edit.Validate().Select(places.Find)
            .Where(place => !place.IsValue || !mistakes.Concern(place.Node)).ToList();
        problems.ForEach(place => mistakes.Add(place.Node, place.Message));
        var shadowed = mistakes.Count > 0 ? throw mistakes.Refusal() : ShadowedRules.In(edit.Config).Select(places.Find);
        return new(edit.Config, [.. shadowed.Select(place => mistakes.Cite(place.Node.Line, place.Message))]);
    }
}
