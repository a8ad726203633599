using Limen.Core;
using Limen.Core.Audit;
using Limen.Storage.Monitoring;

namespace Limen.Storage.Backup;

/// <summary>
/// Restores a backup. It is unpacked and checked in a folder inside the data directory, which may be a mount point and so
/// cannot be swapped for another. While that folder exists nothing else opens the directory, so none sees half a restore.
/// </summary>
public sealed class BackupReader(string dataPath, Actor actor, TimeProvider time)
{
    /// <summary>Fills a data directory that is missing or empty, wholly or not at all.</summary>
    /// <param name="path">The backup.</param>
    /// <param name="passphrase">Called only once the file and the directory are known to be usable.</param>
    /// <param name="stop">Gives up, leaving nothing behind.</param>
    /// <exception cref="OperatorException">It could not be done.</exception>
    public BackupLabel Restore(string path, Func<string> passphrase, CancellationToken stop = default)
    {
        RefuseData();
        using var file = File.Exists(path) ? File.OpenRead(path) : throw new OperatorException($"There is no file {path}.");
        try
        {
            var key = AgeHeader.Read(file, passphrase()) ?? throw new OperatorException($"The passphrase is wrong for {path}.");
            using var body = new AgeStream(file, key, stop.ThrowIfCancellationRequested);
            return Restore(body, Path.GetFullPath(path));
        }
        catch (InvalidDataException e)
        {
            throw new OperatorException($"Cannot restore {path}: {e.Message.TrimEnd('.')}.", e);
        }
    }

    private static void Check(DataDirectory copy, AuditRecord record)
    {
        if (!File.Exists(copy.ConfigDatabase) || !File.Exists(copy.SealingKey))
        {
            throw new InvalidDataException("it lacks the configuration or its key");
        }

        SqliteCopies.CheckAndAudit(copy, record, isChange: true);
        if (File.Exists(copy.MonitoringDatabase))
        {
            MonitoringSchema.Open(copy, TimeSpan.Zero).Dispose();
        }
    }

    private BackupLabel Restore(Stream body, string source)
    {
        var directory = DataDirectory.OpenForRestore(dataPath);
        using var held = directory.TryLock() ?? throw new OperatorException($"Another Limen is using {directory.Path}.");
        RefuseData();
        var stage = directory.RestoreStage;
        Disk.DeleteTree(stage);
        BackupLabel label;
        try
        {
            var copy = DataDirectory.Open(stage);
            label = Archive.Unpack(body, stage);
            Check(
                copy, new(time.GetUtcNow().UtcDateTime, actor, "restore", $"{source}, made {label.MadeAt:u}", AuditRecord.Done));
            Array.ForEach(Directory.GetDirectories(stage, "*", SearchOption.AllDirectories), Disk.FlushNames);
        }
        catch
        {
            Disk.DeleteTree(stage);
            throw;
        }

        Disk.FlushNames(directory.Path);
        foreach (var entry in Directory.GetFileSystemEntries(stage))
        {
            Directory.Move(entry, directory.Combine(Path.GetFileName(entry)));
        }

        Disk.FlushNames(directory.Path);
        Directory.Delete(stage);
        Disk.FlushNames(directory.Path);
        return label;
    }

    private void RefuseData()
    {
        if (Directory.Exists(dataPath) && new DirectoryInfo(dataPath).EnumerateFileSystemInfos()
            .FirstOrDefault(entry => !DataDirectory.IsTransient(entry.Name)) is { } found)
        {
            throw new OperatorException(
                $"{Path.GetFullPath(dataPath)} is not empty (it holds {found.Name}); move it away, or give another --data.");
        }
    }
}
