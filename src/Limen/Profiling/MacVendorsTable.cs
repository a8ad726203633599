using System.Globalization;
using System.IO.Compression;
using Limen.Core.Identities;

namespace Limen.Profiling;

/// <summary>
/// Prefixes of 24, 28 and 36 bits with their owners. The file is gzipped text: a line of credit, a line for each prefix with its
/// hex digits, a tab and the owner, and a last line that shows it to be whole.
/// </summary>
internal sealed class MacVendorsTable
{
    private const string Credit = "# From the public listings of the IEEE Registration Authority (MA-L, MA-M, MA-S and IAB).";
    private const string End = "# End";
    private const int MacDigits = 12;

    private static readonly int[] PrefixDigits = [9, 7, 6];

    private readonly ulong[] _keys;
    private readonly string[] _owners;

    private MacVendorsTable(ulong[] keys, string[] owners)
    {
        Array.Sort(keys, owners);
        (_keys, _owners) = (keys, owners);
    }

    public static bool IsPrefix(string text) => PrefixDigits.Contains(text.Length) && text.All(char.IsAsciiHexDigit);

    public static byte[] Write(IEnumerable<KeyValuePair<string, string>> owners)
    {
        using var bytes = new MemoryStream();
        using (var text = new StreamWriter(new GZipStream(bytes, CompressionLevel.SmallestSize)) { NewLine = "\n" })
        {
            text.WriteLine(Credit);
            foreach (var (prefix, owner) in owners)
            {
                text.WriteLine($"{prefix}\t{owner}");
            }

            text.WriteLine(End);
        }

        return bytes.ToArray();
    }

    /// <summary>Reads the stream and closes it.</summary>
    /// <exception cref="InvalidDataException">It is damaged, or not such a table.</exception>
    public static MacVendorsTable Read(Stream file)
    {
        using var text = new StreamReader(new GZipStream(file, CompressionMode.Decompress));
        var (keys, owners, shared) = (new List<ulong>(), new List<string>(), new Dictionary<string, string>());
        _ = text.ReadLine();
        for (var line = text.ReadLine(); line != End; line = text.ReadLine())
        {
            if (line?.Split('\t') is not [var prefix, var owner] || !IsPrefix(prefix))
            {
                throw new InvalidDataException("The table of MAC vendors is damaged.");
            }

            keys.Add(Key(ulong.Parse(prefix, NumberStyles.HexNumber, CultureInfo.InvariantCulture), prefix.Length));
            owners.Add(shared.TryAdd(owner, owner) ? owner : shared[owner]);
        }

        return new([.. keys], [.. owners]);
    }

    /// <summary>The owner of the longest prefix that the address has.</summary>
    public string? Find(MacAddress mac)
    {
        foreach (var digits in PrefixDigits)
        {
            if (Array.BinarySearch(_keys, Key(mac.Value >> (4 * (MacDigits - digits)), digits)) is >= 0 and var index)
            {
                return _owners[index];
            }
        }

        return null;
    }

    private static ulong Key(ulong prefix, int digits) => (prefix << 4) | (uint)digits;
}
