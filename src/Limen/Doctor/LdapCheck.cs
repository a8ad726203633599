using Limen.Commands;
using Limen.Core.Configuration;
using Limen.Core.Policy;
using Limen.Directories;

namespace Limen.Doctor;

/// <summary>Whether every server of every directory takes the bind and lets the base be read. No user is tried.</summary>
internal static class LdapCheck
{
    private const string FailureMark = "FAILED: ";

    public static async Task<IReadOnlyList<Finding>> RunAsync(ConfigSnapshot? config, TimeProvider time)
    {
        if (config is null)
        {
            return [Finding.NeedsConfiguration("Directories")];
        }

        var (tester, findings) = (new DirectoryTester(time), new List<Finding>());
        foreach (var directory in config.All<LdapDirectory>())
        {
            foreach (var server in directory.Servers)
            {
                var test = await tester.TestAsync(directory with { Servers = [server] }, user: null, password: null);
                findings.Add(test.Works
                    ? Finding.Fine($"{directory.Name}: {server} answers, and its base can be read.")
                    : Finding.Failure(
                        $"{directory.Name}: {server}: {test.Lines[^1].Trim().Replace(FailureMark, "")}",
                        "Mend that server or the settings. This shows each step: "
                        + $"{Shell.Program} directory test {Shell.Quote(directory.Name)}"));
            }
        }

        return findings.Count > 0 ? findings : [Finding.Fine("None is configured.")];
    }
}
