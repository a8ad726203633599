using System.Runtime.InteropServices;
using System.Text;
using Limen.Commands;
using Limen.Storage;

namespace Limen.Doctor;

/// <summary>Whether the data directory has room, can be used by this user, and is closed to others.</summary>
internal static class DiskCheck
{
    private const long TooLittle = 100_000_000, Little = 1_000_000_000;
    private const int ReadAndWrite = 6, Read = 4;

    public static IEnumerable<Finding> Run(DataDirectory directory)
    {
        var path = directory.Path;
        while (!Path.Exists(path) && Path.GetDirectoryName(path) is { } parent)
        {
            path = parent;
        }

        if (!Directory.Exists(path) || !May(path, ReadAndWrite))
        {
            return [Finding.Failure(
                Directory.Exists(path) ? $"{Environment.UserName} may not write to {path}." : $"{path} is not a directory.",
                "Run doctor as the server's user, give that user a writable directory, or choose another with --data.")];
        }

        return path == directory.Path ? [Room(path), .. Files(path)] : [Room(path)];
    }

    private static Finding Room(string path)
    {
        var free = new DriveInfo(path).AvailableFreeSpace;
        var text = $"The disk of {path} has {free / 1_000_000:N0} MB free.";
        var remedy = $"Make room, as with '{Shell.Program} maintenance purge --keep 7d'. A full disk stops accounting.";
        return free < TooLittle ? Finding.Failure(text, remedy)
            : free < Little ? Finding.Warning(text, remedy)
            : Finding.Fine(text);
    }

    private static IEnumerable<Finding> Files(string path)
    {
        var certs = Path.Combine(path, "certs");
        var isWritten = (string file) => file.Contains(".db", StringComparison.Ordinal) || Path.GetExtension(file) == ".lock";
        string[] files = [.. Directory.GetFiles(path), certs, .. May(certs, Read) ? Directory.GetFiles(certs) : []];
        foreach (var file in files.Order())
        {
            if (!May(file, isWritten(Path.GetFileName(file)) ? ReadAndWrite : Read) && Path.Exists(file))
            {
                yield return Finding.Failure(
                    $"{Environment.UserName} may not use {file}.",
                    $"If that is the server's user: chown -R {Environment.UserName} {Shell.Quote(path)}");
            }
            else if (Path.GetExtension(file) is ".key" or ".url" && !OperatingSystem.IsWindows()
                && File.GetUnixFileMode(file).HasFlag(UnixFileMode.OtherRead))
            {
                yield return Finding.Warning(
                    $"{file} holds a secret, and its mode lets all read it.", $"chmod 600 {Shell.Quote(file)}");
            }
        }
    }

    // Trying a file would open it, and trying a directory would leave a trace in it.
    private static bool May(string path, int mode) =>
        OperatingSystem.IsWindows() ? Path.Exists(path) : Access(Encoding.UTF8.GetBytes($"{path}\0"), mode) == 0;

    [DllImport("libc", EntryPoint = "access")]
    private static extern int Access(byte[] path, int mode);
}
