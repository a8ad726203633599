using Limen.Core;
using Limen.Core.Audit;

namespace Limen.Storage.Backup;

/// <summary>Backs up an installation, whether or not its server runs.</summary>
public sealed class BackupWriter(DataDirectory directory, Actor actor, TimeProvider time)
{
    /// <summary>The name in a backup of a settings file that was kept outside the data directory.</summary>
    public const string OutsideSettingsName = "outside-settings.json";

    /// <summary>Whoever gets hold of the file can guess for as long as they like.</summary>
    private const int MinPassphraseLength = 8;

    /// <summary>The settings file, if one was named.</summary>
    public string? SettingsFile { get; init; }

    internal int WorkFactor { get; init; } = AgeHeader.WorkFactor;

    /// <summary>Writes a new file, which appears whole or not at all.</summary>
    /// <param name="path">The file.</param>
    /// <param name="passphrase">Called only once the path is known to be usable.</param>
    /// <param name="stop">Gives up, leaving nothing behind.</param>
    /// <exception cref="OperatorException">It could not be done.</exception>
    public void Write(string path, Func<string> passphrase, CancellationToken stop = default)
    {
        path = Path.GetFullPath(path);
        var folder = CheckPlace(path);
        if (passphrase() is not { Length: >= MinPassphraseLength } phrase)
        {
            throw new OperatorException($"The passphrase needs at least {MinPassphraseLength} characters.");
        }

        using var held = directory.TryLockForBackup()
            ?? throw new OperatorException($"Another backup of {directory.Path} is being made; wait for its end.");
        var (stage, partial) = (directory.BackupStage, $"{path}.{Guid.NewGuid():N}.partial");
        var label = new BackupLabel(Archive.Release, time.GetUtcNow().UtcDateTime);
        try
        {
            // The copies are in clear, so they are made inside the data directory. A backup that was killed has left some.
            Disk.DeleteTree(stage);
            var copy = DataDirectory.Open(stage);
            CopyFiles(directory.Path, stage, depth: 1);
            if (SettingsFile is not null && !IsInside(Path.GetFullPath(SettingsFile)))
            {
                DataDirectory.WritePrivate(copy.Combine(OutsideSettingsName), File.ReadAllBytes(SettingsFile));
            }

            using (var file = Create(partial, path))
            {
                SqliteCopies.Make(directory, copy, stop);
                using var body = new AgeStream(file, AgeHeader.Write(file, phrase, WorkFactor), () =>
                {
                    stop.ThrowIfCancellationRequested();
                    Disk.NeedRoom(folder, 0);
                });
                Archive.Pack(body, label, stage);
                body.Complete();
                file.Flush(flushToDisk: true);
            }

            SqliteCopies.CheckAndAudit(
                directory, new(time.GetUtcNow().UtcDateTime, actor, "backup", path, AuditRecord.Done), isChange: false);
            File.Move(partial, path, overwrite: false);
            Disk.FlushNames(folder);
        }
        finally
        {
            Disk.DeleteTree(stage);
            if (File.Exists(partial))
            {
                File.Delete(partial);
            }
        }
    }

    private static FileStream Create(string partial, string path)
    {
        try
        {
            return DataDirectory.OpenPrivate(partial, FileMode.CreateNew, FileShare.None);
        }
        catch (UnauthorizedAccessException e)
        {
            throw new OperatorException($"Cannot write {path}: permission denied.", e);
        }
    }

    // Links are followed: a certificate that is linked in from elsewhere belongs to the installation.
    private static void CopyFiles(string from, string to, int depth)
    {
        foreach (var entry in new DirectoryInfo(from).GetFileSystemInfos())
        {
            var target = Path.Combine(to, entry.Name);
            if (depth == 1 && (DataDirectory.IsTransient(entry.Name) || DataDirectory.IsDatabase(entry.Name)))
            {
                continue;
            }

            if (depth > Archive.MaxDepth)
            {
                throw new OperatorException(
                    $"{entry.FullName} lies more than {Archive.MaxDepth} folders deep; is a link a loop?");
            }

            var real = entry.ResolveLinkTarget(returnFinalTarget: true) ?? entry;
            if (entry is DirectoryInfo)
            {
                _ = OperatingSystem.IsWindows()
                    ? Directory.CreateDirectory(target)
                    : Directory.CreateDirectory(target, real.UnixFileMode | (UnixFileMode)0b111_000_000);
                CopyFiles(entry.FullName, target, depth + 1);
            }
            else if (real is FileInfo { Exists: true, Length: 0 })
            {
                // A pipe or a socket looks like this too, and opening one could wait for ever.
                DataDirectory.OpenPrivate(target, FileMode.CreateNew, FileShare.None).Dispose();
            }
            else
            {
                File.Copy(entry.FullName, target);
            }
        }
    }

    private bool IsInside(string path) => path.StartsWith(
        Path.TrimEndingDirectorySeparator(directory.Path) + Path.DirectorySeparatorChar, StringComparison.Ordinal);

    private string CheckPlace(string path)
    {
        var folder = Path.GetDirectoryName(path);
        var objection = Path.Exists(path) ? $"{path} exists already; choose another name, or delete it first."
            : !Directory.Exists(folder) ? $"There is no directory {folder} to write the backup in."
            : IsInside(path) ? "A backup inside the data directory would be lost with it; choose another place."
            : null;
        return objection is null ? folder! : throw new OperatorException(objection);
    }
}
