using System.Diagnostics;
using System.Formats.Tar;
using System.IO.Compression;
using System.Runtime.Versioning;
using System.Text;
using Limen.Core;
using Limen.Core.Audit;
using Limen.Storage.Backup;

namespace Limen.Storage.Tests.Backup;

[SupportedOSPlatform("linux")]
public sealed class BackupTests : IDisposable
{
    private const string Passphrase = "pässphrase for tests";
    private const int QuickWorkFactor = 10, HeaderBytes = 166, SealedChunk = AgeStream.ChunkBytes + AgeStream.TagBytes;

    private readonly Installation _source = new();
    private readonly string _outside = Directory.CreateTempSubdirectory("limen-").FullName;

    private string Backup => $"{_outside}/backup";

    private string Target => $"{_outside}/restored";

    private BackupWriter Writer => new(_source.Directory, Actor.Server, _source.Time) { WorkFactor = QuickWorkFactor };

    [Theory]
    [InlineData(0)]
    [InlineData(AgeStream.ChunkBytes)]
    [InlineData((2 * AgeStream.ChunkBytes) + 1)]
    public void The_age_program_reads_what_is_written_and_so_do_we(int size)
    {
        var clear = Noise(size);
        Seal(body => body.Write(clear));

        // It takes a passphrase from a terminal only, which script gives it.
        using var age = Process.Start(new ProcessStartInfo("script", ["-qec", $"age -d {Backup} >{Target}", "/dev/null"])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        })!;
        age.StandardInput.WriteLine(Passphrase);
        var said = age.StandardOutput.ReadToEnd();
        age.WaitForExit();
        Assert.True(age.ExitCode == 0, said);
        Assert.Equal(clear, File.ReadAllBytes(Target));

        using var file = File.OpenRead(Backup);
        using var body = new AgeStream(file, AgeHeader.Read(file, Passphrase)!, () => { });
        using var read = new MemoryStream();
        body.CopyTo(read);
        Assert.Equal(clear, read.ToArray());
    }

    [Fact]
    public void Any_change_cut_or_addition_is_refused_and_leaves_nothing()
    {
        _source.OpenConfig().Dispose();
        File.WriteAllBytes(_source.Directory.Combine("noise"), Noise(3 * AgeStream.ChunkBytes));
        Writer.Write(Backup, () => Passphrase);
        var (whole, random) = (File.ReadAllBytes(Backup), new Random(1));
        var (second, third) = (HeaderBytes + SealedChunk, HeaderBytes + (2 * SealedChunk));
        int[] cuts = [0, 100, HeaderBytes, HeaderBytes + 5, second, third + 1, whole.Length - 1];
        int[] flips =
            [0, 35, 56, 70, 120, 155, whole.Length - 1, .. Enumerable.Range(0, 8).Select(_ => random.Next(whole.Length))];
        byte[][] damaged =
        [
            .. cuts.Select(length => whole[..length]),
            .. flips.Select(at => (byte[])[.. whole[..at], (byte)(whole[at] ^ 1), .. whole[(at + 1)..]]),
            [.. whole, 0],
            [.. whole[..second], .. whole[third..]],
            Encoding.Latin1.GetBytes(Encoding.Latin1.GetString(whole).Replace($" {QuickWorkFactor}\n", " 30\n")),
        ];
        foreach (var bytes in damaged)
        {
            File.WriteAllBytes(Backup, bytes);
            Assert.Matches("^Cannot restore|^The passphrase is wrong", Refusal());
        }

        File.WriteAllBytes(Backup, whole);
        Assert.Equal($"The passphrase is wrong for {Backup}.", Refusal("another passphrase"));
        Assert.Equal(_source.Time.GetUtcNow().UtcDateTime, Restore().MadeAt);
        Assert.Contains("is not empty", Assert.Throws<OperatorException>(() => Restore()).Message);
    }

    [Theory]
    [InlineData("data/../../escaped", TarEntryType.RegularFile)]
    [InlineData("data//escaped", TarEntryType.RegularFile)]
    [InlineData("../escaped", TarEntryType.RegularFile)]
    [InlineData("data/server.lock", TarEntryType.RegularFile)]
    [InlineData("data/link", TarEntryType.SymbolicLink)]
    [InlineData("data/link", TarEntryType.HardLink)]
    [InlineData("data/pipe", TarEntryType.Fifo)]
    public void Only_plain_files_inside_the_directory_are_restored(string name, TarEntryType type)
    {
        var entry = new PaxTarEntry(type, name);
        if (type is TarEntryType.SymbolicLink or TarEntryType.HardLink)
        {
            entry.LinkName = _outside;
        }

        SealTar("0.1.0", entry);
        Assert.Contains("no file or folder of a data directory", Refusal());
        Assert.Equal([Backup, Target], Directory.GetFileSystemEntries(_outside).Order());
    }

    [Fact]
    public void A_backup_from_a_newer_release_or_with_a_newer_schema_or_without_data_is_refused()
    {
        SealTar("99.0.0");
        Assert.Contains("made by Limen 99.0.0", Refusal());
        SealTar("0.1.0");
        Assert.Contains("lacks the configuration", Refusal());

        File.Delete(Backup);
        _source.OpenConfig().Dispose();
        _source.Meddle(_source.Directory.MonitoringDatabase, "PRAGMA user_version = 999").Dispose();
        Writer.Write(Backup, () => Passphrase);
        Assert.Contains("newer release", Refusal());
    }

    [Fact]
    public void A_backup_that_fails_or_is_stopped_leaves_nothing_and_none_overwrites()
    {
        _source.OpenConfig().Dispose();
        var before = Directory.GetFileSystemEntries(_source.Directory.Path).Order().ToList();
        Assert.Contains("at least 8", Refused(Backup, "short"));
        Assert.Contains("inside the data directory", Refused(_source.Directory.Combine("backup")));
        Assert.Contains("no directory", Refused($"{Target}/backup"));
        Assert.Throws<OperationCanceledException>(() => Writer.Write(Backup, () => Passphrase, new(canceled: true)));
        using (_source.Directory.TryLockForBackup())
        {
            Assert.Contains("Another backup", Refused(Backup));
        }

        File.WriteAllText(_source.Directory.SealingKey, new('0', 64));
        Assert.Contains("is not the key", Refused(Backup));
        Assert.Empty(Directory.GetFileSystemEntries(_outside));
        Assert.Equal(before, Directory.GetFileSystemEntries(_source.Directory.Path).Order());

        File.WriteAllText(Backup, "precious");
        Assert.Contains("exists already", Refused(Backup));
        Assert.Equal("precious", File.ReadAllText(Backup));

        string Refused(string path, string passphrase = Passphrase) =>
            Assert.Throws<OperatorException>(() => Writer.Write(path, () => passphrase)).Message;
    }

    [Fact]
    public void Linked_files_and_outside_settings_come_along_and_a_killed_run_is_no_obstacle()
    {
        _source.OpenConfig().Dispose();
        Directory.CreateDirectory($"{_outside}/elsewhere");
        File.WriteAllText($"{_outside}/elsewhere/a.json", "{}");
        File.CreateSymbolicLink(_source.Directory.Combine("file"), $"{_outside}/elsewhere/a.json");
        Directory.CreateSymbolicLink(_source.Directory.Combine("folder"), $"{_outside}/elsewhere");
        Directory.CreateDirectory($"{_source.Directory.BackupStage}/left");
        Directory.CreateDirectory($"{Target}/.restore/left");
        Assert.Contains("has not ended", Assert.Throws<OperatorException>(() => DataDirectory.Open(Target)).Message);

        new BackupWriter(_source.Directory, Actor.Server, _source.Time)
        {
            WorkFactor = QuickWorkFactor,
            SettingsFile = $"{_outside}/elsewhere/a.json",
        }.Write(Backup, () => Passphrase);
        Directory.Delete($"{_outside}/elsewhere", recursive: true);
        Restore();

        var restored = DataDirectory.Open(Target);
        Assert.All(
            ["file", "folder/a.json", "outside-settings.json"], name =>
                Assert.Equal("{}", File.ReadAllText(restored.Combine(name))));
        Assert.False(Path.Exists(restored.Combine("left")));
    }

    public void Dispose()
    {
        _source.Dispose();
        Directory.Delete(_outside, recursive: true);
    }

    private static byte[] Noise(int size)
    {
        var bytes = new byte[size];
        new Random(size).NextBytes(bytes);
        return bytes;
    }

    private BackupLabel Restore(string passphrase = Passphrase) =>
        new BackupReader(Target, Actor.Server, _source.Time).Restore(Backup, () => passphrase);

    private string Refusal(string passphrase = Passphrase)
    {
        var message = Assert.Throws<OperatorException>(() => Restore(passphrase)).Message;
        Assert.Empty(Directory.Exists(Target) ? Directory.GetFileSystemEntries(Target).Except([$"{Target}/server.lock"]) : []);
        return message;
    }

    private void Seal(Action<Stream> write)
    {
        using var file = File.Create(Backup);
        using var body = new AgeStream(file, AgeHeader.Write(file, Passphrase, QuickWorkFactor), () => { });
        write(body);
        body.Complete();
    }

    private void SealTar(string release, params TarEntry[] entries) => Seal(body =>
    {
        using var tar = new TarWriter(new GZipStream(body, CompressionLevel.Fastest, leaveOpen: true));
        var label = Encoding.UTF8.GetBytes($$"""{"release":"{{release}}","madeAt":"2026-03-01T09:00:00Z"}""");
        tar.WriteEntry(new PaxTarEntry(TarEntryType.RegularFile, "backup.json") { DataStream = new MemoryStream(label) });
        Array.ForEach(entries, tar.WriteEntry);
    });
}
