using System.Runtime.InteropServices;
using System.Text;
using Limen.Core;
using Microsoft.Win32.SafeHandles;

namespace Limen.Storage.Backup;

/// <summary>What backing up and restoring ask of the file system.</summary>
internal static class Disk
{
    /// <summary>A backup stops short of filling a disk, on which the server may have to go on storing accounting.</summary>
    private const long SpareBytes = 64_000_000;

    public static void NeedRoom(string directory, long bytes)
    {
        var free = new DriveInfo(directory).AvailableFreeSpace;
        if (free < bytes + SpareBytes)
        {
            throw new OperatorException(
                $"The disk of {directory} has {free / 1_000_000:N0} MB free, which is too little for the backup; "
                + $"it needs {(bytes > 0 ? "" : "more than ")}{(bytes + SpareBytes) / 1_000_000:N0} MB.");
        }
    }

    public static void DeleteTree(string directory)
    {
        if (Directory.Exists(directory))
        {
            Directory.Delete(directory, recursive: true);
        }
    }

    /// <summary>Makes new names in a directory survive a power cut. .NET will not open a directory itself.</summary>
    public static void FlushNames(string directory)
    {
        if (!OperatingSystem.IsWindows() && Open(Encoding.UTF8.GetBytes($"{directory}\0"), 0) is >= 0 and var descriptor)
        {
            using var handle = new SafeFileHandle(descriptor, ownsHandle: true);
            RandomAccess.FlushToDisk(handle);
        }
    }

    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(byte[] path, int flags);
}
