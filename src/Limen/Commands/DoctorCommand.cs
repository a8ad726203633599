using Limen.Core;
using Limen.Doctor;
using Limen.Settings;
using Limen.Storage;
using Limen.Text;

namespace Limen.Commands;

internal static class DoctorCommand
{
    public static Verb Create() => new(
        "doctor",
        "Check ports, clock, certificates, disk, database and directories, changing nothing. It takes the flags of serve",
        ServeCommands.Flags(except: [Known.Data, Known.Database]),
        RunAsync);

    private static async Task RunAsync(Call call)
    {
        var examination = Examination.Of(call.Settings.Get(Known.Data), call.Settings.Get(Known.Database));
        var (directory, isServing) = (examination.Directory, examination.IsServing());
        call.Terminal.Out.WriteLine(
            Printable.Escape($"Checking {directory.Path}, on which {(isServing ? "a server is" : "no server is")} running."));

        var isErsOn = examination.Config is { Settings.ErsEnabled: true };
        var failures = Report(call, "ports", PortCheck.Run(call.Settings, isServing, isErsOn))
            + Report(call, "clock", ClockCheck.Run(examination, call.Time, KernelClock.IsSynchronized()))
            + Report(call, "certificates", CertificateCheck.Run(directory, examination.Config, call.Time))
            + Report(call, "disk", DiskCheck.Run(directory))
            + Report(call, "database", DatabaseCheck.Run(examination))
            + Report(call, "directories", await LdapCheck.RunAsync(examination.Config, call.Time));
        if (failures > 0)
        {
            throw new OperatorException($"{failures} of 6 checks failed.");
        }
    }

    /// <summary>Returns 1 if the check failed.</summary>
    private static int Report(Call call, string check, IEnumerable<Finding> findings)
    {
        var failed = 0;
        foreach (var finding in findings)
        {
            var verdict = finding.Verdict switch { Verdict.Fine => "ok", Verdict.Warning => "warning", _ => "FAILED" };
            call.Terminal.Out.WriteLine($"{verdict,-9}{check,-14}{Printable.Escape(finding.Text)}");
            if (finding.Remedy is not null)
            {
                call.Terminal.Out.WriteLine($"{"",-23}Remedy: {Printable.Escape(finding.Remedy)}");
            }

            failed |= finding.Verdict == Verdict.Failure ? 1 : 0;
        }

        // The next check may wait for a server that is silent.
        call.Terminal.Out.Flush();
        return failed;
    }
}
