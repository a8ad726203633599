using System.Buffers;
using System.Text;
using System.Text.Unicode;
using Limen.Core;

namespace Limen.Text;

/// <summary>A file's text. <paramref name="GuessedAtLine"/> is the first line that was not UTF-8, if there was one.</summary>
internal sealed record DecodedText(string Text, int? GuessedAtLine = null);

/// <summary>Reads files as editors, spreadsheets and PowerShell save them.</summary>
internal static class TextDecoder
{
    /// <summary>Files are read whole. A million endpoints with descriptions take less than half of this.</summary>
    public const int MaxFileBytes = 256 << 20;

    private static readonly Encoding Windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    // UTF-32LE comes before UTF-16LE, because its mark begins with the other's.
    private static readonly Encoding[] Marked =
    [
        new UTF8Encoding(encoderShouldEmitUTF8Identifier: true, throwOnInvalidBytes: true),
        new UTF32Encoding(bigEndian: false, byteOrderMark: true, throwOnInvalidCharacters: true),
        new UTF32Encoding(bigEndian: true, byteOrderMark: true, throwOnInvalidCharacters: true),
        new UnicodeEncoding(bigEndian: false, byteOrderMark: true, throwOnInvalidBytes: true),
        new UnicodeEncoding(bigEndian: true, byteOrderMark: true, throwOnInvalidBytes: true),
    ];

    public static byte[] ReadFile(string path)
    {
        try
        {
            using var file = File.OpenRead(path);
            return ReadAll(file, path);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause = Directory.Exists(path) ? "it is a directory"
                : File.Exists(path) ? exception.Message : "there is no such file";
            throw new OperatorException($"Cannot read '{path}': {cause.TrimEnd('.')}.", exception);
        }
    }

    /// <summary>Reads to the end, also from a pipe, whose length is not known beforehand.</summary>
    public static byte[] ReadAll(Stream stream, string name)
    {
        using var content = new MemoryStream();
        var buffer = new byte[64 << 10];
        while (stream.Read(buffer) is > 0 and var count)
        {
            if (content.Length + count > MaxFileBytes)
            {
                throw new OperatorException($"{name} is larger than {MaxFileBytes >> 20} MB. Split it into smaller files.");
            }

            content.Write(buffer, 0, count);
        }

        return content.ToArray();
    }

    public static DecodedText Decode(ReadOnlySpan<byte> bytes, string name)
    {
        foreach (var encoding in Marked)
        {
            if (bytes.StartsWith(encoding.Preamble))
            {
                return new(DecodeStrictly(encoding, bytes[encoding.Preamble.Length..], name));
            }
        }

        return bytes switch
        {
            [not 0, 0, ..] => new(DecodeStrictly(Marked[^2], bytes, name)),
            [0, not 0, ..] => new(DecodeStrictly(Marked[^1], bytes, name)),
            _ when Utf8.IsValid(bytes) => new(Encoding.UTF8.GetString(bytes)),
            _ when Encoding.UTF8.GetString(bytes).Any(c => !char.IsAscii(c) && c != '\uFFFD') => throw new OperatorException(
                $"{name}, line {FirstLineThatIsNotUtf8(bytes)}: this is not UTF-8, though other text is. Save the file as UTF-8."),
            _ => new(Windows1252.GetString(bytes), FirstLineThatIsNotUtf8(bytes)),
        };
    }

    private static string DecodeStrictly(Encoding encoding, ReadOnlySpan<byte> bytes, string name)
    {
        try
        {
            return encoding.GetString(bytes).TrimStart('\uFEFF');
        }
        catch (DecoderFallbackException exception)
        {
            throw new OperatorException(
                $"{name} begins as {encoding.WebName} but does not go on so. Save it as UTF-8.", exception);
        }
    }

    private static int FirstLineThatIsNotUtf8(ReadOnlySpan<byte> bytes)
    {
        var valid = 0;
        while (Rune.DecodeFromUtf8(bytes[valid..], out _, out var length) == OperationStatus.Done)
        {
            valid += length;
        }

        return 1 + Math.Max(bytes[..valid].Count((byte)'\n'), bytes[..valid].Count((byte)'\r'));
    }
}
