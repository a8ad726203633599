using Limen.Core.Identities;
using Limen.Core.Profiling;
using Limen.Storage;

namespace Limen.Profiling;

/// <summary>The table that <c>limen vendors refresh</c> left in the data directory, or else the one that Limen ships.</summary>
internal sealed class MacVendors(DataDirectory directory) : IMacVendors
{
    public const string FileName = "mac-vendors.tsv.gz";

    private readonly string _path = directory.Combine(FileName);
    private readonly Lock _loading = new();
    private MacVendorsTable? _table;
    private DateTime _written;

    // Only news of an endpoint leads here, and no login does, so there is time to ask whether the file has changed.
    public string? Find(MacAddress mac)
    {
        var written = File.GetLastWriteTimeUtc(_path);
        lock (_loading)
        {
            if (_table is null || written != _written)
            {
                (_table, _written) = (Load(), written);
            }

            return _table.Find(mac);
        }
    }

    private MacVendorsTable Load()
    {
        try
        {
            return MacVendorsTable.Read(File.OpenRead(_path));
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            return MacVendorsTable.Read(typeof(MacVendors).Assembly.GetManifestResourceStream(FileName)!);
        }
    }
}
