using System.CommandLine;
using Limen.Core.Collections;
using Limen.Core.Configuration;
using Limen.Core.Profiling;

namespace Limen.Bench.Accuracy;

/// <summary>Measures the built-in profiles on devices whose class is known.</summary>
internal static class AccuracyCommand
{
    private const double LeastRight = 0.9;
    private const double MostWrong = 0.03;

    public static Command Create()
    {
        var files = new Argument<FileInfo[]>("FILE")
        {
            Description = "A device on each line, with tabs: its class (or several, with |), then names and values of clues.",
            Arity = ArgumentArity.OneOrMore,
        }.AcceptExistingOnly();
        var misses = new Option<bool>("--misses") { Description = "Also print each line that was not right, after its profile." };
        var command = new Command("accuracy", "Measures how often the built-in profiles give the right class.") { files, misses };
        command.SetAction(parsed =>
        {
            var (config, report) = (ConfigSnapshot.Of(BuiltIns.All), new Report());
            try
            {
                Array.ForEach(parsed.GetRequiredValue(files), file => Measure(file, config, report, parsed.GetValue(misses)));
                return report.AllTargetsMet ? 0 : 1;
            }
            catch (FormatException e)
            {
                Console.Error.WriteLine(e.Message);
                return 2;
            }
        });
        return command;
    }

    private static void Measure(FileInfo file, ConfigSnapshot config, Report report, bool printMisses)
    {
        Console.WriteLine(file.Name);
        var (all, right, wrong) = (0, 0, 0);
        foreach (var line in File.ReadLines(file.FullName))
        {
            all++;
            var fields = line.Split('\t');
            var pairs = fields[1..].Chunk(2).ToList();
            if (pairs.Count == 0 || pairs.Any(pair => pair.Length != 2 || !ClueNames.All.Contains(pair[0])))
            {
                throw new FormatException($"{file.Name}, line {all}: it needs a class, then names of clues with their values.");
            }

            var clues = pairs.Select(pair => new NamedValue(pair[0], string.Concat(pair[1].Take(Clue.MaxValueLength))));
            var profile = Classifier.Of(config).Classify(clues)?.Profile;
            var found = profile?.ClassIn(config);
            var isRight = fields[0].Split('|').Contains(found);
            right += isRight ? 1 : 0;
            wrong += isRight || found is null ? 0 : 1;
            if (printMisses && !isRight)
            {
                Console.WriteLine($"{(found is null ? "unknown" : "wrong")}\t{profile?.Name}\t{line}");
            }
        }

        if (all == 0)
        {
            throw new FormatException($"{file.Name} is empty.");
        }

        var (precision, error) = ((double)right / (right + wrong), (double)wrong / all);
        Report.Figure("Devices", $"{all}");
        Report.Figure("Right", Share(right));
        Report.Figure("Wrong", Share(wrong));
        Report.Figure("Unknown", Share(all - right - wrong));
        report.Target($"at least {LeastRight:P0}", $"{precision:P1} right among those classified", precision >= LeastRight);
        report.Target($"under {MostWrong:P0}", $"{error:P1} wrong overall", error < MostWrong);

        string Share(int count) => $"{count} ({(double)count / all:P1})";
    }
}
