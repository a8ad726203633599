using Limen.Core.Policy;
using Limen.Text;

namespace Limen.ConfigFiles;

/// <summary>A what-if replay as a terminal shows it.</summary>
internal static class ReplayReport
{
    public static void Write(WhatIfReport report, TextWriter output)
    {
        foreach (var line in Lines(report))
        {
            output.WriteLine(Printable.Escape(line));
        }
    }

    private static IEnumerable<string> Lines(WhatIfReport report) =>
    [
        "",
        report.Summary,
        .. report.Logins.Where(total => total.Value > 0).Select(total => $"{WhatIfReport.Heading(total.Key)}: {total.Value:N0}"),
        .. report.Groups.SelectMany(group => Lines(report, group)),
        .. report.GroupsLeftOut > 0 ? ["", $"Smaller groups that are not shown: {report.GroupsLeftOut:N0}"] : (string[])[],
    ];

    private static IEnumerable<string> Lines(WhatIfReport report, WhatIfGroup group) =>
    [
        "",
        $"{WhatIfReport.Heading(group.Effect)}: {report.SizeOf(group)}",
        $"    now:   {group.Present}",
        $"    after: {group.Draft}",
        .. group.Named.Select(named => $"        {named.Party}"),
        .. group.Parties - group.Named.Count is > 0 and var more ? [$"        and {more:N0} more"] : (string[])[],
    ];
}
