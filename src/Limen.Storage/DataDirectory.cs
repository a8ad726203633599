using System.Text;
using Limen.Core;
using Limen.Storage.Deployment;

namespace Limen.Storage;

/// <summary>The directory that holds an installation: its databases, its sealing key and its certificates.</summary>
public sealed class DataDirectory
{
    private const UnixFileMode OwnerFile = UnixFileMode.UserRead | UnixFileMode.UserWrite;
    private const string ServerLock = "server.lock", BackupLock = "backup.lock";
    private const string BackupFolder = ".backup", RestoreFolder = ".restore", Probe = ".probe-";

    private const string DatabaseFile = "database.url";

    private readonly DatabaseUrl? _chosen;

    private DataDirectory(string path, DatabaseUrl? database = null) => (Path, _chosen) = (path, database);

    /// <summary>The full path.</summary>
    public string Path { get; }

    /// <summary>The one that was chosen; else the one that a server last used here; else the embedded one.</summary>
    public DatabaseUrl Database => field ??= _chosen ?? RememberedDatabase();

    internal string Snapshot => Combine("snapshot.db");

    internal string ConfigDatabase => Combine("config.db");

    internal string MonitoringDatabase => Combine("monitoring.db");

    internal string SealingKey => Combine("secrets.key");

    internal string BackupStage => Combine(BackupFolder);

    internal string RestoreStage => Combine(RestoreFolder);

    /// <summary>Whether the path holds an installation already.</summary>
    public static bool IsInstalled(string path) =>
        new DataDirectory(path) is var directory
            && (File.Exists(directory.ConfigDatabase) || File.Exists(directory.Combine(DatabaseFile)));

    /// <summary>Opens the directory, making it for its owner alone if it is missing.</summary>
    /// <exception cref="OperatorException">It cannot be made or written to, or is being restored.</exception>
    public static DataDirectory Open(string path)
    {
        var directory = OpenForRestore(path);
        directory.RefuseIfRestoring();
        return directory;
    }

    /// <summary>The directory as it is, or is not: nothing is made or tried.</summary>
    internal static DataDirectory At(string path) => new(System.IO.Path.GetFullPath(path));

    /// <summary>Whether a name at the top of the directory is no data: a lock, work in progress, or the file system's.</summary>
    internal static bool IsTransient(string name) =>
        name is ServerLock or BackupLock or BackupFolder or RestoreFolder or "lost+found"
        || name.StartsWith(Probe, StringComparison.Ordinal);

    /// <summary>Whether a name is that of a database, of a file that SQLite keeps beside one, or of the way to one.</summary>
    internal static bool IsDatabase(string name) =>
        name.Split('-') is ["config.db" or "monitoring.db" or "snapshot.db", .. [] or ["wal" or "shm" or "journal"]]
        || name is DatabaseFile or $"config.db{StorageMove.MovedSuffix}" or $"monitoring.db{StorageMove.MovedSuffix}";

    internal static DataDirectory OpenForRestore(string path)
    {
        try
        {
            var directory = new DataDirectory(System.IO.Path.GetFullPath(path));
            _ = OperatingSystem.IsWindows()
                ? Directory.CreateDirectory(directory.Path)
                : Directory.CreateDirectory(directory.Path, OwnerFile | UnixFileMode.UserExecute);
            File.Create(directory.Combine($"{Probe}{Guid.NewGuid():N}"), 1, FileOptions.DeleteOnClose).Dispose();
            return directory;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause = e is UnauthorizedAccessException ? "permission denied"
                : File.Exists(path) ? "it is a file"
                : e is FileNotFoundException or DirectoryNotFoundException
                ? "a part of the path is not a directory that can hold it"
                : e.Message.Split(" : ")[0].TrimEnd('.');
            throw new OperatorException($"Cannot write to the data directory {path} ({cause}); choose another with --data.", e);
        }
    }

    /// <summary>The same directory with this database, if one is given.</summary>
    public DataDirectory On(DatabaseUrl? database) => database is null ? this : new(Path, database);

    /// <summary>Makes the database the one that commands use here, so that none writes to a file that no server reads.</summary>
    public void RememberDatabase()
    {
        if (!Database.IsShared)
        {
            File.Delete(Combine(DatabaseFile));
        }
        else if (!File.Exists(Combine(DatabaseFile)) || File.ReadAllText(Combine(DatabaseFile)).Trim() != Database.Text)
        {
            WritePrivate(Combine(DatabaseFile), Encoding.UTF8.GetBytes($"{Database.Text}\n"));
        }
    }

    public string Combine(string name) => System.IO.Path.Combine(Path, name);

    /// <summary>Writes a file that only its owner can read. It appears whole or not at all, and is flushed to disk.</summary>
    public static void WritePrivate(string path, ReadOnlySpan<byte> content)
    {
        var temporary = $"{path}.{Guid.NewGuid():N}.new";
        using (var file = OpenPrivate(temporary, FileMode.CreateNew, FileShare.None))
        {
            file.Write(content);
            file.Flush(flushToDisk: true);
        }

        File.Move(temporary, path, overwrite: true);
    }

    internal static FileStream OpenPrivate(string path, FileMode mode, FileShare share, FileOptions extras = FileOptions.None)
    {
        var options = new FileStreamOptions { Mode = mode, Access = FileAccess.Write, Share = share, Options = extras };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = OwnerFile;
        }

        return new(path, options);
    }

    /// <summary>
    /// Claims the right to write the journal, until disposed or until the process ends. Null if another has it.
    /// </summary>
    internal IDisposable? TryLock() => TryLock(ServerLock, FileOptions.None);

    /// <summary>The file goes with the lock, or one that root had made would bar the service's own user.</summary>
    internal IDisposable? TryLockForBackup() => TryLock(BackupLock, FileOptions.DeleteOnClose);

    /// <summary>Whether another holds what <see cref="TryLock()"/> takes. Asking makes no file.</summary>
    internal bool IsLocked()
    {
        try
        {
            File.OpenHandle(Combine(ServerLock), share: FileShare.ReadWrite).Dispose();
            return false;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return e is IOException && File.Exists(Combine(ServerLock));
        }
    }

    internal void RefuseIfRestoring()
    {
        if (Directory.Exists(RestoreStage))
        {
            throw new OperatorException(
                $"A restore into {Path} has not ended; if it was cut short, empty the directory and restore again.");
        }
    }

    private DatabaseUrl RememberedDatabase()
    {
        var file = Combine(DatabaseFile);
        try
        {
            return File.Exists(file) ? DatabaseUrl.Parse(File.ReadAllText(file).Trim()) : DatabaseUrl.Embedded;
        }
        catch (FormatException e)
        {
            throw new OperatorException($"{file}: {e.Message}.", e);
        }
    }

    private FileStream? TryLock(string name, FileOptions extras)
    {
        try
        {
            return OpenPrivate(Combine(name), FileMode.OpenOrCreate, FileShare.None, extras);
        }
        catch (IOException) when (File.Exists(Combine(name)))
        {
            return null;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new OperatorException($"Cannot lock the data directory {Path}: {e.Message}", e);
        }
    }
}
