using System.Runtime.InteropServices;

namespace Limen.Bench;

/// <summary>Prints results, and remembers whether a target was missed.</summary>
internal sealed class Report
{
    public bool AllTargetsMet { get; private set; } = true;

    public static void DescribeMachine()
    {
        var load = File.ReadAllText("/proc/loadavg").Split(' ')[0];
        var processor = File.ReadLines("/proc/cpuinfo")
            .FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal));
        var disk = new DriveInfo(Path.GetTempPath());
        Console.WriteLine($"{Environment.ProcessorCount} cores of {processor?.Split(": ")[^1] ?? "an unnamed processor"}");
        Console.WriteLine($"{RuntimeInformation.OSDescription}, {RuntimeInformation.FrameworkDescription}");
        Console.WriteLine($"Data in {disk.Name} ({disk.DriveFormat}); load average {load}");
        if (disk.DriveType == DriveType.Ram)
        {
            Console.WriteLine("That directory is in memory, where a flush costs nothing. Set TMPDIR to one on a disk.");
        }
    }

    public static string Megabytes(long bytes) => $"{bytes / 1e6:N0} MB";

    public static void Figure(string name, string value) => Console.WriteLine($"  {name,-28}{value}");

    public void Target(string target, string measured, bool met)
    {
        AllTargetsMet &= met;
        Console.WriteLine($"  {(met ? "Met" : "MISSED")}: {measured} (target: {target})");
    }
}
