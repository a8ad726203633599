using Limen.Core;
using Limen.Core.Operations;
using Limen.Storage;
using Limen.Storage.Deployment;

namespace Limen.Doctor;

/// <summary>The system's clock against its three witnesses: the kernel, a shared database and the newest stored record.</summary>
internal static class ClockCheck
{
    private const string RunTimeService = "Run a time service, such as systemd-timesyncd or chrony";

    private static readonly TimeSpan Noticeable = TimeSpan.FromSeconds(2);

    public static IEnumerable<Finding> Run(Examination examination, TimeProvider time, bool? isSynchronized)
    {
        yield return isSynchronized switch
        {
            true => Finding.Fine("A time service keeps the clock."),
            false => Finding.Warning("The kernel says that no time service keeps the clock.", $"{RunTimeService}."),
            null => Finding.Warning("This system does not tell whether a time service keeps the clock.", "See that one does."),
        };

        if (examination.NewestRecord is { } newest)
        {
            yield return newest - time.GetUtcNow().UtcDateTime > SteadyClock.Tolerance
                ? Finding.Failure(
                    $"It is {time.GetUtcNow():u} here, but the newest stored record is of {newest:u}.",
                    "Set the clock. If it is right, the record was made under a wrong one: check the clock of every node.")
                : Finding.Fine($"The newest stored record is of {newest:u}.");
        }

        if (examination.Database is { IsShared: true } && AgainstDatabase(examination.Directory, time) is { } finding)
        {
            yield return finding;
        }
    }

    private static Finding? AgainstDatabase(DataDirectory directory, TimeProvider time)
    {
        try
        {
            // The database read its clock at some moment between our two readings, so a slow link is not taken for an error.
            var before = time.GetUtcNow().UtcDateTime;
            var (theirs, after) = (NodeTable.Clock(directory), time.GetUtcNow().UtcDateTime);
            var gap = theirs < before ? before - theirs : theirs - after;
            var text = $"This clock is {gap.TotalSeconds:F0} s {(theirs < before ? "ahead of" : "behind")} the database's.";
            var remedy = $"{RunTimeService}, on every node and on the database's machine.";
            return gap > SteadyClock.Tolerance ? Finding.Failure(text, remedy)
                : gap > Noticeable ? Finding.Warning(text, remedy)
                : Finding.Fine("This clock agrees with the database's.");
        }
        catch (OperatorException)
        {
            // The check of the database says why.
            return null;
        }
    }
}
