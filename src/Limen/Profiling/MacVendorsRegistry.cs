using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using Limen.Core;

namespace Limen.Profiling;

/// <summary>Reads the CSV files in which the IEEE publishes who owns which MAC addresses.</summary>
internal static class MacVendorsRegistry
{
    public const string DebianDirectory = "/usr/share/ieee-data";

    /// <summary>Listed as the owner of the large blocks that it cuts up, although it makes no devices.</summary>
    private const string Registrar = "IEEE Registration Authority";

    private static readonly string[] Files = ["oui.csv", "mam.csv", "oui36.csv", "iab.csv"];

    /// <summary>Owners by prefix.</summary>
    /// <exception cref="OperatorException">A file is missing or is not a listing.</exception>
    public static SortedDictionary<string, string> Read(string directory)
    {
        var owners = new SortedDictionary<string, string>(StringComparer.Ordinal);
        foreach (var name in Files)
        {
            Read(Path.Combine(directory, name), owners);
        }

        return owners;
    }

    private static void Read(string path, SortedDictionary<string, string> owners)
    {
        if (!File.Exists(path))
        {
            throw new OperatorException(
                $"There is no {path}; install the package ieee-data, or name a directory that holds {string.Join(", ", Files)}.");
        }

        var lenient = new CsvConfiguration(CultureInfo.InvariantCulture) { BadDataFound = null };
        using var csv = new CsvParser(new StreamReader(path), lenient);
        if (!csv.Read() || csv.Record is not [_, "Assignment", "Organization Name", ..] || !csv.Read())
        {
            throw new OperatorException(
                $"{path} is not an IEEE listing: it needs rows under Registry,Assignment,Organization Name.");
        }

        do
        {
            if (csv.Record is not [_, var prefix, var name, ..] || !MacVendorsTable.IsPrefix(prefix))
            {
                throw new OperatorException(
                    $"{path}, line {csv.RawRow}: it needs a prefix of 6, 7 or 9 hex digits, and an owner.");
            }

            var owner = string.Join(' ', name.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
            if (owner is not ("" or Registrar))
            {
                owners.TryAdd(prefix.ToUpperInvariant(), owner);
            }
        }
        while (csv.Read());
    }
}
