using Limen.Storage;

namespace Limen.Doctor;

internal static class DatabaseCheck
{
    public static IEnumerable<Finding> Run(Examination examination)
    {
        if (examination.Problem is { } problem)
        {
            yield return Finding.Failure(problem, examination.Database switch
            {
                null => "Correct that file, or name the database with --database.",
                { IsShared: true } => "Check the URL, and that PostgreSQL runs and lets this machine in.",
                _ => "Run doctor as the server's user. If the file is damaged, restore a backup into an empty directory.",
            });
        }
        else if (examination.IsEmpty)
        {
            var place = examination.Database!.IsShared ? $"{examination.Database}" : examination.Directory.Path;
            yield return Finding.Warning(
                $"{place} holds no Limen data yet.",
                "The first start makes it. If you expected some, check --data and --database.");
        }
        else
        {
            yield return Finding.Fine($"{examination.Database} can be read, and the sealing key fits it.");
        }

        if (examination.IsOutdated)
        {
            yield return Finding.Warning(
                "The schema is that of an earlier release.",
                "The next start or command upgrades it for good; make a backup first.");
        }
    }
}
