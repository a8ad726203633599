using System.Runtime.InteropServices;

namespace Limen.Doctor;

internal static class KernelClock
{
    /// <summary>TIME_ERROR of adjtimex(2).</summary>
    private const int Unsynchronized = 5;

    /// <summary>More than a struct timex takes. All zeros asks for no change.</summary>
    private const int TimexBytes = 256;

    /// <summary>Whether a time service keeps the clock. Null if the system does not tell.</summary>
    public static bool? IsSynchronized() =>
        OperatingSystem.IsLinux() && Adjust(new byte[TimexBytes]) is >= 0 and var state ? state != Unsynchronized : null;

    [DllImport("libc", EntryPoint = "adjtimex")]
    private static extern int Adjust([In, Out] byte[] timex);
}
