using System.Formats.Tar;
using System.IO.Compression;
using System.Text.Json;
using Limen.Core;

namespace Limen.Storage.Backup;

/// <summary>What a backup says of itself.</summary>
/// <param name="Release">The release of Limen that made it.</param>
/// <param name="MadeAt">When the copying began, in UTC.</param>
public sealed record BackupLabel(Version Release, DateTime MadeAt);

/// <summary>A backup's clear text: a gzipped tar file of the label and then the data directory.</summary>
internal static class Archive
{
    /// <summary>Ends a loop of symbolic links, and bounds the paths that a restore makes.</summary>
    public const int MaxDepth = 16;

    private const string LabelName = "backup.json";
    private const string Folder = "data/";
    private const int MaxLabelBytes = 4096;

    /// <summary>No set-user-id bit comes out of an archive, and no right to write for anybody but the owner.</summary>
    private const UnixFileMode AllowedModes = (UnixFileMode)0b111_101_101;

    private static readonly JsonSerializerOptions Json =
        new(JsonSerializerDefaults.Web) { RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true };

    public static Version Release { get; } = new(typeof(Archive).Assembly.GetName().Version!.ToString(3));

    public static void Pack(Stream output, BackupLabel label, string directory)
    {
        using var zip = new GZipStream(output, CompressionLevel.Fastest, leaveOpen: true);
        using var tar = new TarWriter(zip, TarEntryFormat.Pax);
        tar.WriteEntry(new PaxTarEntry(TarEntryType.RegularFile, LabelName)
        {
            DataStream = new MemoryStream(JsonSerializer.SerializeToUtf8Bytes(label, Json)),
        });
        var paths = Directory.GetFileSystemEntries(directory, "*", SearchOption.AllDirectories);
        foreach (var path in paths.Order(StringComparer.Ordinal))
        {
            tar.WriteEntry(path, Folder + Path.GetRelativePath(directory, path).Replace(Path.DirectorySeparatorChar, '/'));
        }
    }

    /// <summary>Fills an empty directory, and reads the input to its very end.</summary>
    /// <exception cref="InvalidDataException">It is not an archive that <see cref="Pack"/> makes.</exception>
    public static BackupLabel Unpack(Stream input, string directory)
    {
        using var zip = new GZipStream(input, CompressionMode.Decompress, leaveOpen: true);
        using var tar = new TarReader(zip, leaveOpen: true);
        try
        {
            var label = ReadLabel(tar.GetNextEntry());
            while (tar.GetNextEntry() is { } entry)
            {
                Extract(entry, directory);
            }

            zip.CopyTo(Stream.Null);
            input.CopyTo(Stream.Null);
            return label;
        }
        catch (Exception e) when (e is EndOfStreamException or JsonException or FormatException or OverflowException
            or ArgumentException or NotSupportedException or InvalidOperationException)
        {
            throw new InvalidDataException("its archive cannot be read", e);
        }
    }

    private static BackupLabel ReadLabel(TarEntry? entry)
    {
        if (entry is not { Name: LabelName, Length: <= MaxLabelBytes, DataStream: { } content }
            || JsonSerializer.Deserialize<BackupLabel>(content, Json) is not { } label)
        {
            throw new InvalidDataException($"it has no {LabelName}");
        }

        return label.Release <= Release
            ? label
            : throw new OperatorException(
                $"This backup was made by Limen {label.Release} and this is {Release}; restore it with that release or later.");
    }

    // No link is ever made, so a name of plain parts cannot lead out of the directory.
    private static void Extract(TarEntry entry, string directory)
    {
        var parts = entry.Name.TrimEnd('/').Split('/')[1..];
        if (!entry.Name.StartsWith(Folder, StringComparison.Ordinal) || parts.Length is 0 or > MaxDepth
            || parts.Any(part => part is "" or "." or ".." || part.AsSpan().ContainsAny(Path.GetInvalidFileNameChars()))
            || DataDirectory.IsTransient(parts[0]) || entry.EntryType is not (TarEntryType.RegularFile or TarEntryType.Directory))
        {
            throw new InvalidDataException($"it holds '{entry.Name}', which is no file or folder of a data directory");
        }

        var path = Path.Combine([directory, .. parts]);
        var mode = (entry.Mode & AllowedModes) | UnixFileMode.UserRead | UnixFileMode.UserWrite;
        if (entry.EntryType == TarEntryType.Directory)
        {
            Directory.CreateDirectory(path);
            mode |= UnixFileMode.UserExecute;
        }
        else
        {
            using var file = DataDirectory.OpenPrivate(path, FileMode.CreateNew, FileShare.None);
            entry.DataStream?.CopyTo(file);
            file.Flush(flushToDisk: true);
        }

        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(path, mode);
        }
    }
}
